import os from 'node:os';

export function signalName(signal: unknown): NodeJS.Signals | undefined {
	return Object.entries(os.constants.signals).find(([, number]) => number === signal)?.[0] as NodeJS.Signals | undefined;
}
