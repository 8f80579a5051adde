import { StrictMode } from 'react';
import { I18nProvider } from 'react-aria-components';
import { createRoot } from 'react-dom/client';
import { ENGLISH, PSEUDO } from '../../shared/language/choice';
import { followBuses } from '../bus/buses-store';
import { followRacks } from '../bus/rack-jobs';
import { followDevices } from '../devices/device-actions';
import { followFiles } from '../files/files-store';
import { startListening } from '../host/studio';
import { App } from './app';
import { followCommands } from './commands';
import { followEarlierWork } from './earlier-work';
import { followLabels } from '../labels/labels-store';
import { speech } from '../language/language';
import { followMonitor } from '../monitor/monitor-store';
import { followPreferences } from '../preferences/preferences-store';
import { followStation } from '../provision/station-store';
import { followLinks } from '../start/links-store';
import { guardAgainstDoubleClicks } from '../ui/double-click';
import { keepStillUnderPointer } from '../ui/under-pointer';

document.documentElement.lang = speech.language === PSEUDO ? ENGLISH : speech.language;
guardAgainstDoubleClicks();
keepStillUnderPointer();
followPreferences();
followLinks();
followLabels();
followBuses();
followDevices();
followRacks();
followFiles();
followMonitor();
followStation();
followEarlierWork();
followCommands();
startListening();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <I18nProvider locale={speech.locale}>
      <App />
    </I18nProvider>
  </StrictMode>,
);
