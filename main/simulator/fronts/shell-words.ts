/** Splits a command as the Zephyr shell does. `openQuote` is a quote that was never closed. */
export function splitWords(command: string): { words: string[]; openQuote?: string } {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < command.length; at++) {
    const character = command.charAt(at);
    if (character === ' ' && !quote) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (character === '\\' && (!quote || command.charAt(at + 1) === quote)) {
      word += command.charAt(++at);
    } else if (character === quote) {
      quote = undefined;
    } else if (!quote && (character === '"' || character === "'")) {
      quote = character;
    } else {
      word += character;
    }
  }
  return { words: word === undefined ? words : [...words, word], openQuote: quote };
}
