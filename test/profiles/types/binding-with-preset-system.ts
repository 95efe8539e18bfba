// A required binding holds also where the builder fills in the coding's system.
import { CDexTaskDataRequest } from "@davinci-cdex/models";
import { ILCoreMedicationRequest } from "@il-core/models";

// @ts-expect-error not a kind of data request
CDexTaskDataRequest.builder().setCode({ coding: [{ code: "nope" }] });
// @ts-expect-error not one of IL Core's categories
ILCoreMedicationRequest.builder().addCategoryIlCore({ coding: [{ code: "nope" }] });
