import { t } from '@lingui/core/macro';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { colourOf, dashOf } from '../charts/chart-options';
import { IconButton } from '../ui/button';
import type { Line } from './lines';

interface Props {
  lines: Line[];
  /** The line that has its chart to itself. */
  aloneKey: string | undefined;
  onAlone: (key: string | undefined) => void;
}

/** The charts write the values into it. */
export function Legend({ lines, aloneKey, onAlone }: Props): ReactNode {
  const hasAlone = lines.length > 1 && lines.some(({ key }) => key === aloneKey);
  return (
    <ul className="legend" aria-label={t`Values`}>
      {lines.map(({ key, style, path, title, origin, namesDevice, nameOf, remove }) => {
        const name = (
          <>
            <span className={namesDevice ? 'truncated' : undefined}>{title}</span>{' '}
            <small className="truncated" title={origin}>
              {origin}
            </small>
          </>
        );
        return (
          <li key={key} data-hidden={(hasAlone && key !== aloneKey) || undefined}>
            {!nameOf && (
              <svg className="swatch" aria-hidden>
                <line
                  x1="0"
                  x2="16"
                  y1="2"
                  y2="2"
                  stroke={colourOf(style)}
                  strokeDasharray={dashOf(style).join()}
                />
              </svg>
            )}
            {lines.length > 1 ? (
              <button
                type="button"
                className="legend-name"
                title={t`${path}. Click to show it alone, or with the others again.`}
                aria-pressed={key === aloneKey}
                onClick={() => onAlone(key === aloneKey ? undefined : key)}
              >
                {name}
              </button>
            ) : (
              <span className="legend-name" title={path}>
                {name}
              </span>
            )}
            <strong className="truncated" data-live />
            <IconButton label={t`Take ${title} off the chart`} icon={X} onPress={remove} />
          </li>
        );
      })}
    </ul>
  );
}
