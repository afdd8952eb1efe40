import { contextBridge, ipcRenderer } from 'electron';
import { CHANNEL, type Bridge, type Reply } from '../ipc/contract/core/wire';
import { pathOfFile } from './compatibility';

const bridge: Bridge = {
  send: (request) => ipcRenderer.send(CHANNEL, request),
  listen: (listener) => void ipcRenderer.on(CHANNEL, (_event, reply: Reply) => listener(reply)),
  pathOfFile,
};

contextBridge.exposeInMainWorld('gangway', bridge);
