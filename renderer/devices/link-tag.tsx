import { CircleCheck, CircleDashed, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LinkState } from '../../shared/outcome';
import { Tag, type TagProps } from '../ui/tag';

const LINK_TAGS: Record<LinkState, TagProps> = {
  online: { label: 'Online', icon: CircleCheck, tone: 'good' },
  silent: { label: 'Silent', icon: CircleDashed, tone: 'warning' },
  lost: { label: 'Lost', icon: Unplug, tone: 'bad' },
};

export function LinkTag({ state }: { state: LinkState }): ReactNode {
  return <Tag {...LINK_TAGS[state]} />;
}
