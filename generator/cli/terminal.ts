export const EXIT = { fine: 0, findings: 1, unusable: 2 } as const;

export interface Progress {
  report(message: string): void;
  /** Removes the line, before anything else is printed. */
  clear(): void;
}

/** One line that rewrites itself on a terminal. In CI and in a pipe it prints nothing. */
export function createProgress(stream: NodeJS.WriteStream = process.stderr): Progress {
  const isShown = stream.isTTY && !process.env.CI;
  const show = (text: string): void => {
    if (isShown) stream.write(`\r\x1b[K${printable(text).slice(0, (stream.columns || 80) - 1)}`);
  };
  return { report: show, clear: () => show("") };
}

/** Text from a guide or an instance, without the characters that steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
