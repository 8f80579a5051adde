import type { CallName, InputOf, OutputOf, StudioEvent } from '../../shared/contract/contract';
import type { Delivery } from '../../shared/contract/models';
import type { JobOptions } from '../../shared/outcome';

export type Handlers<Names extends CallName = CallName> = {
  [Name in Names]: (
    input: InputOf<Name>,
    job: JobOptions,
  ) => OutputOf<Name> | Promise<OutputOf<Name>>;
};

export type Emit = (event: StudioEvent) => void;

/** The host's way to files. Paths come from the user through it, never from the renderer. */
export interface HostFiles {
  /** Gives nothing if the user cancels. */
  save(file: { name: string; text: string; secret: boolean }): Promise<Delivery | undefined>;
  /** Absent where files arrive by upload. */
  choose?(): Promise<string | undefined>;
}
