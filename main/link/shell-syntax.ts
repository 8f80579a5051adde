/** What the Zephyr shell does to a request on its way in, and to output on its way out. */

const COMMAND = 'thingset ';
const MAX_LINE = 255;
// eslint-disable-next-line no-control-regex -- these are terminal escape sequences
const [ERASE_LINE, ESCAPE_SEQUENCE] = [/^.*\x1b\[J/s, /\x1b(\[[0-9;?]*[A-Za-z]|[78E])/g];
const PROMPT = /^\w+:~\$ /;

/** With `selected`, another tool has left the shell inside the `thingset` command. */
export function toShellLine(request: Buffer, selected: boolean): string {
  const text = request.toString('utf8').replace(/\0$/, '');
  // The first space, between path and payload, may split words: the shell puts it back.
  const escaped = text.replace(/["'\\ ]/g, (character, at) =>
    at === text.indexOf(' ') ? character : `\\${character}`,
  );
  return selected ? escaped : COMMAND + escaped;
}

export function shellObstacle(line: string): string | undefined {
  if (/[^\x20-\x7e]/.test(line)) {
    return 'The shell on this port takes only plain ASCII. Use the UART, CAN or network link.';
  }
  if (line.length > MAX_LINE) {
    return `The shell on this port takes at most ${MAX_LINE} characters at once. Use the UART, CAN or network link.`;
  }
  return undefined;
}

/** Drops colours, and a prompt that was erased to make room for a log line or a report. */
export function cleanTerminalLine(line: string): string {
  return line.replace(ERASE_LINE, '').replace(ESCAPE_SEQUENCE, '').replace(PROMPT, '');
}

export function showsShell(output: string): boolean {
  return /(^|\n)\w+:~\$ |: command not found/.test(output.replace(ESCAPE_SEQUENCE, ''));
}
