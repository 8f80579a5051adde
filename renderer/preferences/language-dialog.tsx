import { t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import { PSEUDO } from '../../shared/language/choice';
import { LANGUAGES } from '../../shared/language/translator';
import { edits } from '../configure/edits-store';
import { reloadPage } from '../configure/leave-guard';
import { closeOverlay } from '../frame/overlays';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/field';
import { Failure, Notice } from '../ui/notice';
import { languageName } from './language-name';
import { usePreferences } from './preferences-store';

const choosing = defineTask();

export function LanguageDialog(): ReactNode {
  const before = usePreferences(({ studioLanguage = '' }) => studioLanguage);
  const hasTitleLanguage = usePreferences(({ language }) => language !== undefined);
  const [language, setLanguage] = useState(before);
  const { running, error } = choosing.use('');
  // The page is loaded anew, and a typed number might mean another in the new language.
  const hasEdits = Object.values(edits.useAll()).some((state) => state?.staged.size);
  const options = [
    { value: '', label: t`That of the system` },
    ...LANGUAGES.map((value) => ({ value, label: languageName(value) })),
    ...(import.meta.env.DEV || before === PSEUDO ? [{ value: PSEUDO, label: PSEUDO }] : []),
  ];
  const choose = async (): Promise<void> => {
    if (language === before && !hasTitleLanguage) return closeOverlay();
    await studio.call('setStudioLanguage', { studioLanguage: language || undefined });
    reloadPage();
  };
  return (
    <FormDialog
      title={t`Language`}
      submit={t`Use it`}
      isBusy={running}
      isDisabled={hasEdits}
      onSubmit={() => choosing.run('', choose)}
      onClose={closeOverlay}
    >
      <SelectField
        label={t`Language of the studio`}
        hint={t`Numbers, dates and reports follow it; backups and tables do not. All but English is model-translated.`}
        autoFocus
        value={language}
        options={options}
        onChange={setLanguage}
      />
      {hasEdits && <Notice tone="warning">{t`Write or discard your edits first.`}</Notice>}
      <Failure error={error} />
    </FormDialog>
  );
}
