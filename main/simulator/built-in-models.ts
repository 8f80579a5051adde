import bms from './models/bms.json';
import charger from './models/charger.json';
import gateway from './models/gateway.json';

export const BUILT_IN_JSON = new Map<string, unknown>(Object.entries({ bms, charger, gateway }));
