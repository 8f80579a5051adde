export type Mode = 'text' | 'binary';

/** `binary-names` has a path and names where `binary` has IDs. Only v0.6 tells them apart. */
export type ReportFormat = Mode | 'binary-names';

/** What the link that a request came over adds to it. */
export interface Reception {
  /** What lies behind the request in the receive buffer. Some firmware reads on into it. */
  following?: Buffer;
  /** Where the link has a response buffer of its own. */
  responseBuffer?: number;
}

/** The protocol library of one generation. */
export interface Firmware {
  handle(request: Buffer, reception: Required<Reception>): Buffer | undefined;
  /** Gives undefined for what the library cannot report, or what does not fit. */
  report(path: string, format: ReportFormat): Buffer | undefined;
  /** The stored items, as the library hands them to the storage. */
  exportStored(mode: Mode): Buffer | undefined;
}

export const modeOf = (message: Buffer): Mode => ((message[0] ?? 0) < 0x20 ? 'binary' : 'text');
