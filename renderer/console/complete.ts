import type { StudioNode } from '../../shared/contract/models';
import { nameOf, parentOf } from '../../shared/tree';

const MAX_SUGGESTIONS = 8;

/** Whole requests that begin with what is typed, or whose last name does. */
export function completions(typed: string, nodes: StudioNode[], listSuffix = ''): string[] {
  const [, sign, part = ''] = /^([?=!+-])(\S*)$/.exec(typed.toLowerCase()) ?? [];
  if (!sign) return [];
  const requestFor = (node: StudioNode): string | undefined => {
    const { kind, path } = node;
    if (sign === '!') return kind === 'function' ? `!${path}` : undefined;
    if (sign === '=') {
      if (kind !== 'item' || node.class === 'read-only') return undefined;
      return `=${parentOf(path)} {"${nameOf(path)}":`;
    }
    if (sign !== '?') return kind === 'subset' ? `${sign}${path} "` : undefined;
    return kind === 'function' ? undefined : `?${path}${kind === 'group' ? listSuffix : ''}`;
  };
  const matching = (test: (path: string) => boolean): StudioNode[] =>
    nodes.filter(({ path }) => path !== '' && test(path.toLowerCase()));
  const found = [
    ...matching(
      (path) => path.startsWith(part) && (sign !== '?' || !path.includes('/', part.length)),
    ),
    ...matching((path) => part.length > 1 && !path.startsWith(part) && nameOf(path).includes(part)),
  ];
  return found
    .flatMap((node) => requestFor(node) ?? [])
    .filter((request) => request !== typed)
    .slice(0, MAX_SUGGESTIONS);
}
