import type { ComponentProps, ReactNode } from 'react';
import type { StudioNode } from '../../shared/contract/models';
import { nameOf } from '../../shared/tree';
import { Remark } from '../ui/notice';

interface Props extends ComponentProps<'div'> {
  node: StudioNode;
}

/** One line of a form. Its children take their columns by class. */
export function Row({ node, children, ...rest }: Props): ReactNode {
  return (
    <div className="row" role="group" aria-label={node.title} data-path={node.path} {...rest}>
      <div className="row-title" title={node.path}>
        <span className="truncated">{node.title}</span>
        <code className="truncated">{nameOf(node.path)}</code>
      </div>
      {children}
      {node.problem && <Remark tone="info">Cannot be read. {node.problem}</Remark>}
    </div>
  );
}
