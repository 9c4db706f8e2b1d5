// The engine's hints are the command's, and some name its options.

const ON_THE_PAGE: Record<string, string> = {
  "--style": "the menu of styles",
  "--inverses": "the box inverses, in Translate",
};

/** The messages, with a line for each option that they suggest, to say where it can be set. */
export function withOptionsPlaced(messages: string): string {
  const hints = messages.split("\n").filter((line) => /^\s*= help: /.test(line));
  const options = new Set(hints.flatMap((hint) => hint.match(/(?<=`)--[a-z-]+/g) ?? []));
  const place = (option: string) => {
    const control = ON_THE_PAGE[option];
    if (control !== undefined) return `\n  = note: on this page, \`${option}\` is ${control}`;
    return `\n  = note: the command \`prstv\` takes \`${option}\`; this page cannot set it`;
  };
  return messages.trimEnd() + [...options].map(place).join("");
}
