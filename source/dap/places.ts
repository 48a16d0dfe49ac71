import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Place} from '../session/model.js';
import {pathsOfUrl, realPath} from '../sources/paths.js';
import type {SourceText} from '../sources/text.js';
import {UserError} from '../support/errors.js';

/** Turns files, lines and columns between the editor's terms and the session's. */
export class Places {
	readonly firstLine: number;
	readonly firstColumn: number;
	/** The editor may know a file through a link. */
	readonly #aliases = new Map<string, string>();
	/** Files that are not on this disk, and older versions of those that are. Each is known by its position, from 1. */
	readonly #referred: Array<{file: string; oldText?: SourceText}> = [];

	constructor(private readonly client: Partial<Dap.InitializeRequestArguments>) {
		this.firstLine = Number(client.linesStartAt1 !== false);
		this.firstColumn = Number(client.columnsStartAt1 !== false);
	}

	fileOf({path: given, sourceReference}: Dap.Source = {}): string {
		const referred = this.#referred[(sourceReference ?? 0) - 1]?.file;
		if (referred !== undefined || !given) {
			return referred ?? this.#refuse();
		}

		const named = path.resolve(pathsOfUrl(given)[0] ?? given);
		const file = realPath(named) ?? named;
		this.#aliases.set(file, given);
		return file;
	}

	/** The text that a source stands for, if it is an older version of its file. */
	oldTextOf({sourceReference}: Dap.Source = {}): SourceText | undefined {
		return this.#referred[(sourceReference ?? 0) - 1]?.oldText;
	}

	placeOf(file: string, {line, column}: {line: number; column?: number}): Place {
		return {file, line: line + 1 - this.firstLine, column: column === undefined ? undefined : column - this.firstColumn};
	}

	/** With `oldText`, the place is in that version of the file. */
	spotOf({file, line, column = 0}: Place, oldText?: SourceText): {source: Dap.Source; line: number; column: number} {
		return {source: this.#sourceOf(file, oldText), line: line - 1 + this.firstLine, column: column + this.firstColumn};
	}

	#sourceOf(file: string, oldText: SourceText | undefined): Dap.Source {
		const name = path.basename(file);
		if (!oldText && path.isAbsolute(file) && fs.existsSync(file)) {
			return {name, path: this.#aliases.get(file) ?? (this.client.pathFormat === 'uri' ? pathToFileURL(file).href : file)};
		}

		// It has no path, as some editors would open that and pass over the reference.
		const known = this.#referred.findIndex(entry => entry.file === file && entry.oldText?.text === oldText?.text);
		const sourceReference = known === -1 ? this.#referred.push({file, oldText}) : known + 1;
		return {name, sourceReference, origin: oldText && `an older version of ${file}`};
	}

	#refuse(): never {
		throw new UserError('The source has no path.');
	}
}
