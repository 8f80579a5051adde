import { t } from '@lingui/core/macro';
import { ListRestart, RotateCw, Star, Undo2 } from 'lucide-react';
import { memo, useEffect, useId, type ReactNode, type RefCallback } from 'react';
import type { DeviceInfo, StudioItem } from '../../shared/contract/models';
import { unnamedPath } from '../../shared/image';
import { scaleNote } from '../../shared/profile/scaling';
import { explain } from '../../shared/reasons';
import { isNumber, type Value } from '../../shared/value';
import { places, values } from '../devices/devices-store';
import { isPinned, togglePin } from '../find/pins';
import { translated } from '../language/language';
import { usePreferences } from '../preferences/preferences-store';
import { IconButton } from '../ui/button';
import { Remark } from '../ui/notice';
import { Tag } from '../ui/tag';
import { formatExact, formatMeaning, formatReading, formatShort } from '../values/display';
import { ClassTag, RoundedTag } from '../values/tags';
import { checkEdit, cautionOf, defaultEditOf, isOffDefault, stepNoteOf } from './edit';
import { edits, stage } from './edits-store';
import { ItemEditor } from './item-editor';
import { ListCells } from './list-cells';
import { EditTag, OutcomeRemark, useOutcome } from './outcome-marks';
import { Row } from './row';
import { RowHint } from './row-hint';

/** Longer text takes the columns beside its own too. */
const LONG_TEXT = 26;

interface Props {
  device: DeviceInfo;
  listed: StudioItem;
  watch: RefCallback<HTMLElement>;
}

export const ItemRow = memo(function ItemRow({ device, listed, watch }: Props): ReactNode {
  const { path } = listed;
  const item = values.use(device.id, ({ items }) => items.get(path)) ?? listed;
  const edit = edits.use(device.id, ({ staged }) => staged.get(path));
  const outcome = useOutcome(device, path, item.value);
  const showsDefaults = places.use(device.id, ({ filter }) => filter === 'default');
  const check = edits.use(device.id, ({ obstacles }) => obstacles.get(path));
  const reason = check && translated(explain(check.reasons));
  const obstacle = check?.isCaution ? undefined : reason;
  const pinned = usePreferences((preferences) => isPinned(device, path, preferences));
  const errorId = useId();
  const editable = item.class !== 'read-only';
  const isStaged = edit !== undefined;
  const error = isStaged ? (checkEdit(item, edit).error ?? obstacle) : undefined;
  const caution = isStaged && !error && (reason ?? cautionOf(item, edit));
  const stepNote = isStaged && !error && stepNoteOf(item, edit, device.noun);
  const inAll = values.use(device.id, ({ items }) =>
    scaleNote(device.scaling, items, item, isStaged ? checkEdit(item, edit).value : item.value),
  );
  const showsInAll =
    typeof outcome === 'object' && outcome.reasons?.some((it) => it.code === 'in-all');
  // The edit bar and the remarks appear under the hand that types, and must not hide the row.
  useEffect(() => {
    const row = document.activeElement?.closest('.row');
    if (isStaged && row?.getAttribute('data-path') === path)
      row.scrollIntoView({ block: 'nearest' });
  }, [path, isStaged, error, caution, stepNote]);
  // A plain button, as there is one in every row. By keyboard, Find pins an item.
  const pin = (
    <button
      type="button"
      className="pin"
      aria-label={t`Pin ${item.title}`}
      aria-pressed={pinned}
      tabIndex={-1}
      onClick={() => togglePin(device, path)}
    >
      <Star />
    </button>
  );

  return (
    <Row
      node={{ ...item, description: listed.description }}
      pin={pin}
      ref={watch}
      data-staged={isStaged || item.unsaved}
    >
      {editable ? (
        <ItemEditor device={device} item={item} errorId={error && errorId} />
      ) : (
        <Reading item={item} />
      )}
      <span className="row-unit">
        {item.unit && item.value?.type === 'array' ? t`in ${item.unit}` : item.unit}
      </span>
      <RowHint device={device} item={item} edit={edit} />
      <span className="row-tags tags">
        {editable && <RoundedTag value={item.value} />}
        {item.needsRestart && (
          <Tag
            label={t({ message: 'Restart', context: 'noun' })}
            icon={RotateCw}
            hint={t`Takes effect after a restart.`}
          />
        )}
        {path !== unnamedPath(item.id ?? NaN) && <ClassTag itemClass={item.class} />}
        <EditTag outcome={outcome} isEdited={isStaged || item.unsaved} />
        {!isStaged && isOffDefault(item) && (
          <span className="on-demand" data-shown={showsDefaults || undefined}>
            <IconButton
              label={t`Reset ${item.title} to its default`}
              icon={ListRestart}
              onPress={() => stage(device.id, path, defaultEditOf(item))}
            />
          </span>
        )}
        {isStaged && (
          <IconButton
            label={t`Take back the edit of ${item.title}`}
            icon={Undo2}
            excludeFromTabOrder
            onPress={() => stage(device.id, path, undefined)}
          />
        )}
      </span>
      {error && (
        <Remark tone="bad" id={errorId}>
          {/* The message would quote what the field hides. */}
          {item.class === 'secret'
            ? (obstacle ?? t`This does not fit the type or range of the item.`)
            : error}
        </Remark>
      )}
      {caution && <Remark tone="warning">{caution}</Remark>}
      {inAll && !error && !showsInAll && <Remark tone="info">{translated(inAll)}</Remark>}
      {stepNote && <Remark tone="info">{stepNote}</Remark>}
      <OutcomeRemark outcome={outcome} />
    </Row>
  );
});

function Reading({ item }: { item: StudioItem }): ReactNode {
  const { value } = item;
  if (!value) return <span className="row-value reading muted">—</span>;
  if (value.type === 'array') {
    return (
      <ListCells
        cells={value.items.map((it) => formatMeaning(item, it) ?? formatReading(it))}
        numbers={value.items.map((it) =>
          isNumber(it) ? Number(formatShort(it, item.unit).replace(',', '.')) : NaN,
        )}
      />
    );
  }
  const meaning = formatMeaning(item, value);
  const text = meaning ?? formatReading(item.isNegated ? negated(value) : value);
  const isLong = (meaning !== undefined || !isNumber(value)) && text.length > LONG_TEXT;
  return (
    <span
      className={isLong ? 'row-value reading long' : 'row-value reading'}
      title={formatExact(value)}
    >
      {text || <span className="muted">{t`empty`}</span>}
    </span>
  );
}

function negated(value: Value): Value {
  if (!isNumber(value)) return value;
  const isPositive = Number(value.text) > 0;
  return { ...value, text: isPositive ? `-${value.text}` : value.text.replace(/^-/, '') };
}
