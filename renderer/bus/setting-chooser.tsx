import { t } from '@lingui/core/macro';
import { X } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { byPath } from '../../shared/collections';
import type { StudioItem } from '../../shared/contract/models';
import type { RackSetting } from '../../shared/contract/rack';

import { hasRole } from '../../shared/roles';
import { search } from '../find/search';
import { IconButton } from '../ui/button';
import { ComboBox } from '../ui/combo-box';
import { Select } from '../ui/select';
import { NOW_SHOWN } from '../values/check-input';
import { formatRange } from '../values/display';
import { listNames, plainTitle, withPlainLabels } from '../values/plain-words';
import { heldValue } from './job-steps';

export type Edits = { path: string; text: string }[];

interface Props {
  settings: RackSetting[];
  edits: Edits;
  onChange: (edits: Edits) => void;
}

/** The settings of all selected nodes. Several can be chosen, as limits often move together. */
export function SettingChooser({ settings, edits, onChange }: Props): ReactNode {
  const [query, setQuery] = useState('');
  const entries = useMemo(
    () =>
      settings.map((setting) => {
        const item = { ...withPlainLabels(setting.item), title: plainTitle(setting.item) };
        const isText = item.value?.type === 'string';
        // A clock's count of seconds tells nobody anything.
        const held = hasRole(item.path, 'clock')
          ? []
          : setting.held.map((it) => heldValue(it, isText));
        const { path, title, description = '' } = item;
        const haystack = `${title} ${path} ${description}`.toLowerCase();
        return { key: path, path, item, title, detail: path, aside: listNames(held), haystack };
      }),
    [settings],
  );
  const chosen = byPath(entries);
  const rest = entries.filter(({ path }) => !edits.some((edit) => edit.path === path));
  const found = query.trim()
    ? search(rest, query).best
    : edits.length > 0
      ? []
      : rest.slice(0, 200);
  const add = (path: string): void => {
    setQuery('');
    onChange([...edits, { path, text: '' }]);
  };
  return (
    <div className="setting-chooser">
      {edits.map((edit) => {
        const { item, aside: held } = chosen.get(edit.path) ?? {};
        const type = (text: string): void =>
          onChange(edits.map((it) => (it === edit ? { ...it, text } : it)));
        return (
          item && (
            <div key={edit.path} className="chosen-setting">
              <p title={item.path}>
                <strong>{item.title}</strong>
                <small className="truncated">
                  {[held && t`Now ${held}`, formatRange(item)].filter(Boolean).join(' · ')}
                </small>
              </p>
              <ValueField item={item} text={edit.text} onChange={type} />
              <span className="muted">{hasRole(item.path, 'clock') ? '' : item.unit}</span>
              <IconButton
                label={t`Leave out ${item.title}`}
                icon={X}
                onPress={() => onChange(edits.filter((it) => it !== edit))}
              />
            </div>
          )
        );
      })}
      <ComboBox
        label={t`Find a setting`}
        placeholder={edits.length > 0 ? t`Add another setting…` : t`Find a setting…`}
        autoFocus={edits.length === 0}
        value={query}
        onChange={setQuery}
        options={found}
        onPick={({ path }) => add(path)}
        onOtherKey={(event) => event.key === 'Enter' && query.trim() && event.preventDefault()}
      />
      {found.length === 0 && query.trim() && (
        <p className="muted">{t`No setting of these nodes is called so.`}</p>
      )}
    </div>
  );
}

function ValueField({
  item,
  text,
  onChange,
}: {
  item: StudioItem;
  text: string;
  onChange: (text: string) => void;
}): ReactNode {
  const switches = [
    { value: 'true', label: t`On` },
    { value: 'false', label: t`Off` },
  ];
  const choices = item.value?.type === 'bool' ? switches : item.choices;
  if (choices) {
    const options = [{ value: '', label: t`Choose…` }, ...choices];
    return (
      <Select autoFocus label={item.title} value={text} options={options} onChange={onChange} />
    );
  }
  return (
    <input
      type="text"
      autoFocus
      aria-label={item.title}
      placeholder={hasRole(item.path, 'clock') ? NOW_SHOWN : t`New value`}
      value={text}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
