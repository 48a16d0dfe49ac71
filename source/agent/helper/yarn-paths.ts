import path from 'node:path';

const virtualPath = /^(.*)\/(?:__virtual__|\$\$virtual)\/[^\/]+\/(\d+)(\/.*)$/sv;

/**
Yarn's Plug'n'Play loads a package that has peer dependencies by a path that is on no disk:
`FOLDER/__virtual__/NAME/N/REST`. That stands for REST in the folder N levels above FOLDER.
Any other path comes back as it is.
*/
export function withoutVirtualFolder(file: string): string {
	const [, folder, levels, rest] = virtualPath.exec(file) ?? [];
	if (folder === undefined) {
		return file;
	}

	return withoutVirtualFolder(path.join(folder, '../'.repeat(Math.min(Number(levels), folder.length)), rest!));
}
