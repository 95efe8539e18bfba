// An extension needs a value or a part (ext-1), also where its definition leaves `value[x]` at 0..1.
import { ILCoreNarcoticMedication } from "@il-core/models";

// @ts-expect-error the value is missing
ILCoreNarcoticMedication.builder().build();
