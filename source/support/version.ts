import {createRequire} from 'node:module';

export function tdbgVersion(): string {
	return (createRequire(import.meta.url)('#package') as {version: string}).version;
}
