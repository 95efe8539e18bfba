import type { Command } from "commander";

export function addValidate(program: Command): void {
  void program;
}
