import { contextBridge, ipcRenderer } from 'electron';
import type { StudioEvent } from '../../shared/contract/contract';
import { BRIDGE_NAME, IPC_CHANNELS, type Transport } from '../../shared/contract/transport';

const transport: Transport = {
  request: (request) => ipcRenderer.invoke(IPC_CHANNELS.request, request),
  onEvent: (listener) => {
    // Electron's own event would hand the page a way to `ipcRenderer`.
    ipcRenderer.on(IPC_CHANNELS.event, (_ipcEvent, event: StudioEvent) => listener(event));
  },
};

contextBridge.exposeInMainWorld(BRIDGE_NAME, transport);
