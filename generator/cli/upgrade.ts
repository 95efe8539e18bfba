import type { Command } from "commander";

export function addUpgrade(program: Command): void {
  void program;
}
