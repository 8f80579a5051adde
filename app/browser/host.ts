export function startBrowserHost(o: object): Promise<{ url: string; close(): Promise<void> }> {
  throw new Error(JSON.stringify(o));
}
