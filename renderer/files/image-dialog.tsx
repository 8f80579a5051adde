import { plural, t } from '@lingui/core/macro';
import { useEffect, useState, type ReactNode } from 'react';
import type { OutputOf } from '../../shared/contract/contract';
import type { StudioNode } from '../../shared/contract/models';
import {
  MAX_BASE_ADDRESS,
  MAX_DATA_VERSION,
  MAX_IMAGE_BYTES,
  MIN_IMAGE_BYTES,
  type ImageDefaults,
  type SelectionInput,
} from '../../shared/contract/offline';
import { LAYOUT_NAMES, whyLeftOut, type LayoutName } from '../../shared/image';
import { explain } from '../../shared/reasons';
import { trees } from '../devices/devices-store';
import { closeOverlay } from '../frame/overlays';
import { receiveFile, withChosenFile } from '../host/files';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Checkbox } from '../ui/checkbox';
import { FormDialog } from '../ui/dialog';
import { Field, SelectField } from '../ui/field';
import { Failure } from '../ui/notice';
import { Shown } from '../ui/shown';
import { TaskProgress } from '../ui/task-progress';
import { Exported } from './export-dialog';
import { requireValid, useFiles } from './files-store';
import {
  BatchSummary,
  NO_BATCH,
  RecipeFields,
  UnitsField,
  unitsOf,
  type BatchChoices,
} from './image-batch';
import { LAYOUTS } from './layouts';
import { PartField } from './part-field';
import { wholeNumber } from './whole-number';

const SOURCES = {
  profile: t`Layout and version are from this product’s profile.`,
  image: t`Layout and version are as in the image that was opened.`,
};
const PURPOSES = {
  any: t`Any unit of this product`,
  rescue: t`This same unit, as a rescue`,
  table: t`Each row of a units file`,
  recipe: t`Each serial number of a recipe`,
};
const PURPOSE_HINTS = {
  any: t`It gets no identity and no calibration.`,
  rescue: t`It keeps the identity and the calibration, so put it on no other unit.`,
  table: t`No image gets the identity or the calibration of this one.`,
  recipe: t`No image gets the identity or the calibration of this one.`,
};
const exporting = defineTask();

interface Choices extends BatchChoices {
  purpose: keyof typeof PURPOSES;
  selection: SelectionInput;
  layout?: LayoutName;
  dataVersion: string;
  size: string;
  base: string;
  asIntelHex: boolean;
  secrets: boolean;
}

/** Of a device or an open file. */
export function ImageDialog({
  sourceId,
  forMany,
}: {
  sourceId: string;
  forMany?: boolean;
}): ReactNode {
  const nodes: StudioNode[] = trees.use(sourceId, (tree) => tree.nodes) ?? [];
  const isFile = useFiles(({ files }) => files.some(({ id }) => id === sourceId));
  const [usual, setUsual] = useState<ImageDefaults>();
  const [choices, setChoices] = useState<Choices>({
    ...NO_BATCH,
    purpose: forMany ? 'table' : 'any',
    selection: { stored: true },
    dataVersion: '',
    size: '',
    base: '',
    asIntelHex: false,
    secrets: false,
  });
  const [written, setWritten] = useState<OutputOf<'exportImage'>>();
  const [batch, setBatch] = useState<OutputOf<'exportImageBatch'>>();
  const task = exporting.use(sourceId);
  useEffect(() => {
    void exporting.run(sourceId, async () =>
      setUsual(await studio.call('describeImage', { sourceId })),
    );
    return () => exporting.reset(sourceId);
  }, [sourceId]);
  const choose = (change: Partial<Choices>): void => {
    setChoices((earlier) => ({ ...earlier, ...change }));
    setWritten(undefined);
    setBatch(undefined);
    exporting.forgetError(sourceId);
  };
  const layout = choices.layout ?? usual?.layout ?? 'zephyr';
  const isUsual = layout === usual?.layout;
  const isImage = usual?.knownFrom === 'image';
  // All of an image is its unit's memory, and no other's.
  const isAllOfImage = isImage && !!choices.selection.stored;
  const purpose = isAllOfImage && choices.purpose === 'any' ? 'rescue' : choices.purpose;
  const isBatch = purpose === 'table' || purpose === 'recipe';
  const isWholeImage = isAllOfImage && !isBatch;
  const planned = batch?.delivery ? undefined : batch;
  const run = (): void =>
    void exporting.run(sourceId, async (job) => {
      setWritten(undefined);
      setBatch(undefined);
      const { selection, asIntelHex, secrets } = choices;
      const dataVersion = wholeNumber(choices.dataVersion, t`Data version`, 0, MAX_DATA_VERSION);
      const request = {
        ...{ sourceId, selection, layout, asIntelHex, secrets },
        dataVersion: dataVersion ?? usual?.dataVersion,
        size: wholeNumber(choices.size, t`Size in bytes`, MIN_IMAGE_BYTES, MAX_IMAGE_BYTES),
        base: asIntelHex
          ? wholeNumber(choices.base, t`Base address`, 0, MAX_BASE_ADDRESS)
          : undefined,
      };
      if (isFile) await requireValid(sourceId);
      if (!isBatch) {
        const rescue = purpose === 'rescue';
        const result = await studio.call('exportImage', { ...request, rescue }, job);
        receiveFile(result?.delivery);
        return setWritten(result);
      }
      const units = await unitsOf(purpose, choices, choose);
      // No more numbers are taken than the check has shown.
      if (units?.recipe !== undefined && planned) units.count = planned.count;
      const result =
        units &&
        (await studio.call('exportImageBatch', { ...request, ...units, dryRun: !planned }, job));
      receiveFile(result?.delivery);
      setBatch(result);
    });
  const numberField = (
    label: string,
    key: 'dataVersion' | 'size' | 'base',
    placeholder: string,
  ): ReactNode => (
    <Field
      label={label}
      inputMode="numeric"
      placeholder={placeholder}
      value={choices[key]}
      onChange={(event) => choose({ [key]: event.target.value })}
    />
  );

  return (
    <FormDialog
      title={t`Export a storage image`}
      submit={
        !isBatch
          ? t`Export`
          : planned
            ? t`Make ${plural(planned.count, { one: '# image', other: '# images' })}`
            : t`Check`
      }
      cancel={t`Close`}
      isBusy={task.running}
      isDisabled={!usual}
      onClose={closeOverlay}
      onSubmit={run}
    >
      <fieldset className="stack image-choices" disabled={isBatch && task.running}>
        <SelectField
          label={t`For`}
          value={purpose}
          options={Object.entries(PURPOSES)
            .filter(([value]) => !isAllOfImage || value !== 'any')
            .map(([value, label]) => ({ value, label }))}
          onChange={(value) => choose({ purpose: value as Choices['purpose'] })}
          hint={PURPOSE_HINTS[purpose]}
        />
        {purpose === 'table' && (
          <UnitsField
            units={choices.units}
            onChoose={() =>
              void exporting.run(sourceId, async () => {
                const units = await withChosenFile('units', (upload) =>
                  studio.call('openUnitsFile', { upload }),
                );
                if (units) choose({ units });
              })
            }
          />
        )}
        {purpose === 'recipe' && <RecipeFields choices={choices} onChange={choose} />}
        <PartField
          nodes={nodes}
          wholes={[[isImage ? t`All that the image holds` : t`Stored items`, { stored: true }]]}
          selection={choices.selection}
          onChange={(selection) => choose({ selection })}
        />
        <SelectField
          label={t`Layout`}
          title={layout}
          value={layout}
          options={LAYOUT_NAMES.filter((name) => LAYOUTS[name] ?? name === layout).map((name) => ({
            value: name,
            label: LAYOUTS[name] ?? t`CBOR with no header`,
          }))}
          onChange={(name) => choose({ layout: name as LayoutName })}

          hint={
            isUsual && usual.knownFrom
              ? SOURCES[usual.knownFrom]
              : t`Firmware ignores an image unless layout and version are its own.`
          }
        />
        <div className="dialog-fields">
          {numberField(t`Data version`, 'dataVersion', String(usual?.dataVersion ?? 1))}
          {numberField(t`Size in bytes`, 'size', String((isUsual && usual.size) || t`as needed`))}
          <SelectField
            label={t`File`}
            value={choices.asIntelHex ? 'hex' : 'bin'}
            options={[
              { value: 'bin', label: t`Binary` },
              { value: 'hex', label: t`Intel HEX` },
            ]}
            onChange={(value) => choose({ asIntelHex: value === 'hex' })}
          />
          {choices.asIntelHex &&
            numberField(t`Base address`, 'base', isImage ? t`as in the image` : '0x0')}
        </div>
        {!isWholeImage && (
          <Checkbox
            label={t`Include secrets`}
            checked={choices.secrets}
            onChange={(secrets) => choose({ secrets })}
          />
        )}
      </fieldset>
      <Failure title={t`Nothing was exported`} error={task.error} />
      {written && (
        <Exported
          written={{
            ...written,
            warnings: [explain(whyLeftOut(written.leftOut)), ...written.warnings].filter(Boolean),
          }}
          title={t`Exported ${plural(written.items, { one: '# item', other: '# items' })}, in ${plural(written.bytes, { one: '# byte', other: '# bytes' })}`}
        />
      )}
      {batch && <BatchSummary batch={batch} takesNumbers={purpose === 'recipe'} />}
      {isBatch && task.running && (
        <Shown>
          <TaskProgress task={task} label={t`Reading`} />
        </Shown>
      )}
    </FormDialog>
  );
}
