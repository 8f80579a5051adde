import type { DialectId } from '../../../shared/tree';
import type { Dialect } from '../dialect';
import { plusplus } from './plusplus';
import { v03 } from './v03';
import { v04 } from './v04';
import { v05 } from './v05';
import { v06 } from './v06';

export const DIALECTS: Record<DialectId, Dialect> = {
  'v0.3': v03,
  'v0.4': v04,
  'v0.5': v05,
  'v0.6': v06,
  plusplus,
};
