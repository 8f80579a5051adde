import { parseMetadata } from '../metadata/metadata-file';
import { keptMetadata } from '../metadata/metadata-store';
import { BUILT_IN_METADATA } from '../simulator/models/metadata';
import type { Connection } from './connection';

/** Adds what is on this computer: a simulated device's own metadata, and an earlier download. */
export async function useKnownMetadata(connection: Connection, address: string): Promise<void> {
  const url = await connection.metadataUrl();
  if (url) connection.metadata.use('url', await keptMetadata(url));
  if (!/^sim:(bms|charger|gateway|rack)(\?|$)/.test(address)) return;
  const text = BUILT_IN_METADATA.get(connection.device.identity.type);
  if (text) connection.metadata.use('built-in', parseMetadata(text, 'built-in metadata'));
}
