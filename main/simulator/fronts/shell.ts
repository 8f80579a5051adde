import { modeOf } from '../core/firmware';
import { DIALECTS } from '../dialects';
import { bytesOf } from '../format/data-object';
import type { Responder } from '../responder';
import { untilZero } from '../wire/cbor-values';
import type { Front, FrontOptions, Send } from './front';
import { ERASE_CHARACTER, drawPrompt, echo, erasePrompt, errorText, logLine } from './shell-screen';
import { splitWords } from './shell-words';

const COMMAND = 'thingset';
const INPUT_RING_BYTES = 64;
const LONGEST_COMMAND = 255;
const MAX_WORDS = 10;
const KEY = { cancel: '\x03', backspace: '\b', escape: '\x1b', delete: '\x7f' };

/** The Zephyr shell with its `thingset` command. */
export class ShellFront implements Front {
  private typed = '';
  /** Why the command is not what was sent. */
  private damage: string | undefined;
  private lastNewline: string | undefined;
  private escape: 'none' | 'started' | 'sequence' = 'none';
  private selected = false;

  constructor(
    private readonly responder: Responder,
    private readonly send: Send,
    private readonly options: FrontOptions,
  ) {}

  receive(chunk: Buffer): void {
    const { inputRing = INPUT_RING_BYTES } = this.options;
    const kept = chunk.subarray(0, inputRing).toString('latin1');
    const output = Array.from(kept, (key) => this.press(key)).join('');
    if (chunk.length > inputRing) this.damage = `lost bytes in the ${inputRing}-byte input ring`;
    if (output) this.send(bytesOf(output));
  }

  report(message: Buffer): void {
    if (modeOf(message) === 'text') this.interrupt(message.toString('latin1'));
  }

  log(text: string, uptimeMs: number): void {
    this.interrupt(logLine(Buffer.from(text).toString('latin1'), uptimeMs));
  }

  private interrupt(line: string): void {
    this.send(bytesOf(`${erasePrompt(this.typed)}${line}\r\n${drawPrompt(this.typed)}`));
  }

  /** Gives what the shell prints in return. */
  private press(key: string): string {
    if (this.escape !== 'none') return this.continueEscape(key);
    if (key === '\r' || key === '\n') {
      // The second half of CR LF is no line of its own.
      if (this.lastNewline !== undefined && this.lastNewline !== key) return '';
      this.lastNewline = key;
      return this.endCommand(this.execute());
    }
    this.lastNewline = undefined;
    if (key === KEY.cancel) return this.endCommand('');
    if (key === KEY.escape) this.escape = 'started';
    if ((key === KEY.backspace || key === KEY.delete) && this.typed) {
      this.typed = this.typed.slice(0, -1);
      return ERASE_CHARACTER;
    }
    return /[ -~]/.test(key) ? this.type(key) : '';
  }

  /** Cursor keys are swallowed. Alt+R leaves the selected command. */
  private continueEscape(key: string): string {
    if (this.escape === 'started' && key === 'r') this.selected = false;
    this.escape = this.escape === 'started' && key === '[' ? 'sequence' : 'none';
    return '';
  }

  private type(key: string): string {
    if (this.typed.length === LONGEST_COMMAND) {
      this.damage = `was cut at ${LONGEST_COMMAND} characters`;
      return '';
    }
    this.typed += key;
    return echo(this.typed);
  }

  private endCommand(output: string): string {
    this.typed = '';
    this.damage = undefined;
    return `\r\n${output}${drawPrompt()}`;
  }

  private execute(): string {
    const { words, openQuote } = splitWords(this.typed);
    if (openQuote) return errorText(`not terminated: ${openQuote}`);
    if (words.length === 0) return '';
    const [command, ...rest] = this.selected ? [COMMAND, ...words] : words;
    if (command === 'select' && rest.join(' ') === COMMAND && (this.options.select ?? true)) {
      this.selected = true;
      return '';
    }
    if (command !== COMMAND) return errorText(`${command}: command not found`);
    if (rest.length > MAX_WORDS) return errorText(`${COMMAND}: wrong parameter count`);
    return this.answer(bytesOf(rest.join(' ')));
  }

  private answer(request: Buffer): string {
    const buffers = DIALECTS[this.responder.dialect].shellBuffers;
    if (this.damage)
      this.responder.recordHarm(request, `The command ${this.damage} and still ran.`);
    if (buffers && request.length >= buffers.request) {
      this.responder.recordHarm(
        request,
        `It overruns the shell's ${buffers.request}-byte request buffer.`,
      );
      return '';
    }
    const reply = this.responder.handle(request, { responseBuffer: buffers?.response });
    return reply ? `${untilZero(reply.toString('latin1'))}\r\n` : '';
  }
}
