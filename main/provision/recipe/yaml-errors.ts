import type { ErrorCode } from 'yaml';
import { t } from '../../../shared/language/english';

/** The slips of typing, with the way out. The library names them in the terms of YAML's grammar. */
export const YAML_ERRORS: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: t`Indent with spaces, not with tabs.`,
  BAD_INDENT: t`Indent this line like the others of its level, and close any bracket before it.`,
  DUPLICATE_KEY: t`This key is given twice. Remove one.`,
  MISSING_CHAR: t`A closing quote or bracket is missing, or the colon and space after a key.`,
  BLOCK_AS_IMPLICIT_KEY: t`Check how this line and the next are indented, and put text that holds a colon in quotes.`,
  MULTILINE_IMPLICIT_KEY: t`A key needs a colon and a space after it. Check the indenting too.`,
  BAD_DQ_ESCAPE: t`Text with a backslash, such as a Windows path, needs single quotes.`,
  BAD_SCALAR_START: t`Text that starts with this character needs quotes.`,
  TAG_RESOLVE_FAILED: t`Text that starts with ! needs quotes, or YAML takes it for a tag.`,
  UNEXPECTED_TOKEN: t`Something is out of place in this line. Check its indenting, quotes and brackets.`,
  MULTIPLE_DOCS: t`A second document starts here. Keep one in a file.`,
};
