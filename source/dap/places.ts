import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Place} from '../session/model.js';
import {pathsOfUrl, realPath} from '../sources/paths.js';
import type {SourceText} from '../sources/text.js';
import {UserError} from '../support/errors.js';

type EditorPlace = {source: Dap.Source; line: number; column: number};

/** A source that the editor cannot open by a path: a file that is not on this disk, or an older version of one. */
type ReferredSource = {file: string; oldText?: SourceText};

/**
Turns files, lines and columns between the editor's terms and the session's. The session counts lines from 1 and
columns from 0, and names a file by its real path.
*/
export class Places {
	/** The number that the editor gives to the first line. */
	readonly firstLine: number;
	readonly firstColumn: number;
	/** By real path, what the editor calls each file. It may know one through a symbolic link. */
	readonly #editorPaths = new Map<string, string>();
	/** The editor knows each by a `sourceReference`, which is its position here, from 1. */
	readonly #referred: ReferredSource[] = [];

	constructor(private readonly client: Partial<Dap.InitializeRequestArguments>) {
		this.firstLine = client.linesStartAt1 === false ? 0 : 1;
		this.firstColumn = client.columnsStartAt1 === false ? 0 : 1;
	}

	fileOf(source: Dap.Source = {}): string {
		const referred = this.#referredBy(source);
		if (referred) {
			return referred.file;
		}

		if (!source.path) {
			throw new UserError('The source has no path.');
		}

		const named = path.resolve(pathsOfUrl(source.path)[0] ?? source.path);
		const file = realPath(named) ?? named;
		this.#editorPaths.set(file, source.path);
		return file;
	}

	/** The text that a source stands for, if it is an older version of its file. */
	oldTextOf(source: Dap.Source = {}): SourceText | undefined {
		return this.#referredBy(source)?.oldText;
	}

	fromEditor(file: string, {line, column}: {line: number; column?: number}): Place {
		return {
			file,
			line: line + 1 - this.firstLine,
			column: column === undefined ? undefined : column - this.firstColumn,
		};
	}

	/** With `oldText`, the place is in that version of the file. */
	toEditor({file, line, column = 0}: Place, oldText?: SourceText): EditorPlace {
		return {
			source: this.#sourceOf(file, oldText),
			line: line - 1 + this.firstLine,
			column: column + this.firstColumn,
		};
	}

	#referredBy({sourceReference}: Dap.Source): ReferredSource | undefined {
		return sourceReference ? this.#referred[sourceReference - 1] : undefined;
	}

	#sourceOf(file: string, oldText: SourceText | undefined): Dap.Source {
		const name = path.basename(file);
		if (!oldText && path.isAbsolute(file) && fs.existsSync(file)) {
			const ownPath = this.client.pathFormat === 'uri' ? pathToFileURL(file).href : file;
			return {name, path: this.#editorPaths.get(file) ?? ownPath};
		}

		// This source gets no path, because some editors would open that and pass over the reference.
		const sourceReference = this.#referenceTo({file, oldText});
		return {name, sourceReference, origin: oldText && `an older version of ${file}`};
	}

	#referenceTo({file, oldText}: ReferredSource): number {
		const index = this.#referred.findIndex(known => known.file === file && known.oldText?.text === oldText?.text);
		if (index !== -1) {
			return index + 1;
		}

		this.#referred.push({file, oldText});
		return this.#referred.length;
	}
}
