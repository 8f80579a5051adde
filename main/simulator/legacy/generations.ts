import { STATUS } from '../wire/status';

/** What sets v0.3, v0.4 and v0.5 apart. They are three stages of one library. */
export interface Generation {
  /** Whether an empty path addresses the root. Before, it can only be listed, with `?/`. */
  hasRootEndpoint: boolean;
  /** Whether the path ends at the space, or a slash in the payload is taken for part of it. */
  pathEndsAtSpace: boolean;
  strictJson: boolean;
  /** Whether a text GET shows a child group as null, or is refused because of it. */
  showsChildGroups: boolean;
  /** Where NaN and infinity are printed bare, which is invalid JSON. */
  bareNan: 'everywhere' | 'in-arrays' | 'nowhere';
  functionsRead: 'null' | 'parameters-or-null' | 'parameters';
  /** Whether subsets use paths and nest by group, or use bare names and are flat. */
  nestsMembers: boolean;
  emptyMemberList: string;
  /** What a text GET on a group does with a name, and with a value, that finds no room. */
  oversizedName: 'dropped' | 'overruns';
  oversizedValue: 'dropped' | 'refused';
  /** Whether a text update first copies a string to a 21-byte buffer on the stack. */
  copiesStringsToStack: boolean;
  stringTooLongStatus: number;
  tooLargeWording: string;

  /** Whether a binary GET's payload selects IDs, names or values, with no FETCH for listing. */
  listsWithGet: boolean;
  /** Whether a binary FETCH takes names, `_Ids` and `_Paths`, and a one-byte ID at its end. */
  hasLookUps: boolean;
  /** Whether listing an unknown endpoint is refused, or follows a null pointer. */
  checksListedEndpoint: boolean;
  /** Whether the elements of a binary array are checked against the room that is left. */
  boundsArrays: boolean;
  /** Whether the length of a string of 24 bytes or more is counted rightly. */
  countsLongStrings: boolean;
  /** Whether a binary update lets the application check and save, as a text update does. */
  finishesBinaryUpdate: boolean;
  /** Whether a report names its subset, or is an anonymous map of keys to values. */
  namesReports: boolean;
}

export const V03: Generation = {
  hasRootEndpoint: false,
  pathEndsAtSpace: false,
  strictJson: true,
  showsChildGroups: false,
  bareNan: 'everywhere',
  functionsRead: 'null',
  nestsMembers: false,
  emptyMemberList: ']',
  oversizedName: 'dropped',
  oversizedValue: 'dropped',
  copiesStringsToStack: true,
  stringTooLongStatus: STATUS.unsupportedFormat,
  tooLargeWording: 'Error',
  listsWithGet: true,
  hasLookUps: false,
  checksListedEndpoint: false,
  boundsArrays: false,
  countsLongStrings: false,
  finishesBinaryUpdate: false,
  namesReports: false,
};

export const V04: Generation = {
  ...V03,
  pathEndsAtSpace: true,
  bareNan: 'in-arrays',
  functionsRead: 'parameters-or-null',
  emptyMemberList: '[]',
  oversizedName: 'overruns',
  oversizedValue: 'refused',
  tooLargeWording: 'Response too large',
  listsWithGet: false,
  countsLongStrings: true,
  finishesBinaryUpdate: true,
  namesReports: true,
};

export const V05: Generation = {
  ...V04,
  hasRootEndpoint: true,
  strictJson: false,
  showsChildGroups: true,
  bareNan: 'nowhere',
  functionsRead: 'parameters',
  nestsMembers: true,
  oversizedValue: 'dropped',
  copiesStringsToStack: false,
  stringTooLongStatus: STATUS.requestTooLarge,
  hasLookUps: true,
  checksListedEndpoint: true,
  boundsArrays: true,
};
