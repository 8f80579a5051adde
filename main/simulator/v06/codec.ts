import type { DataObject, Format, Stored } from '../format/data-object';

/** The payload of a request, in either mode. A value that cannot be read throws a Refusal. */
export interface PayloadReader {
  takeNull(): boolean;
  enter(container: 'list' | 'map'): boolean;
  takeString(): string | undefined;
  /** The object that the next name or ID stands for, or undefined at the end. */
  takeChild(parent: DataObject): DataObject | undefined;
  /** A dry run only checks, but the elements of an array still go to `onElement`. */
  takeValue(object: DataObject, dryRun: boolean, onElement?: ElementListener): Stored;
  isFinished(): boolean;
  rewind(): void;
}

export type ElementListener = (index: number, element: Stored) => void;

/** The data of a reply or report, in either mode. What does not fit throws a Refusal. */
export interface DataWriter {
  open(container: 'list' | 'map'): void;
  close(container: 'list' | 'map'): void;
  /** An object's name or ID, as a key or in a list. */
  key(object: DataObject): void;
  listEntry(object: DataObject): void;
  textKey(name: string): void;
  text(text: string): void;
  path(object: DataObject): void;
  null(): void;
  scalar(format: Format, value: Stored): void;
  array(format: Format, elements: readonly Stored[]): void;
  names(names: string[]): void;
  members(members: DataObject[]): void;
  finish(): Buffer;
}
