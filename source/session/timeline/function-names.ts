// The names that the user wrote for recorded functions and their parameters, for `calls`.
import type {CallDescription} from '../../agent/protocol-recording.js';
import {writtenFunctionAt} from '../engine/frames.js';
import type {Recording} from '../engine/observing/recording.js';
import type {ThreadAccess} from '../values/thread-access.js';

type Written = {name: string | undefined; parameters: Map<string, string>};

export class FunctionNames {
	constructor(private readonly recording: Recording, private readonly scripts: ThreadAccess['scripts']) {}

	/** The entries of the recorded functions of a name. */
	async entriesNamed(name: string): Promise<number[]> {
		const files = this.recording.probeFilter.files.filter(({scriptId}) => scriptId);
		await Promise.all(files.map(async ({scriptId}) => this.scripts.load(this.scripts.get(scriptId!))));
		return this.recording.writtenEntries().filter(entry => this.#writtenAt(entry).name === name);
	}

	/** As in `parse(row={}) => 1`. */
	async callText({entry, parameters, ending}: CallDescription): Promise<string> {
		await this.recording.locate(entry);
		const written = this.#writtenAt(entry);
		const given = parameters.map(({name, text}) => `${written.parameters.get(name) ?? name}=${text}`);
		return `${written.name ?? '<anonymous>'}(${given.join(', ')}) ${ending}`;
	}

	/** Its script must have been loaded. */
	#writtenAt(entry: number): Written {
		const {name} = this.recording.infoOf(entry);
		const point = this.recording.fileOf(entry).pointOf(entry);
		const script = this.scripts.get(point.scriptId);
		const span = script.map && script.outline.functionAt(script.offsetOf(point));
		if (!span) {
			return {name, parameters: new Map()};
		}

		const word = span.name?.text === 'constructor' ? span.owner : span.name;
		const parameters = new Map(span.parameters.map(parameter => [parameter.text, script.originalName(parameter)]));
		// A compiler may wrap a function, which then no longer takes the name of its variable.
		const firstPoint = () => this.recording.fileOf(entry).pointOf(this.recording.firstMomentFrom(entry));
		const written = word ? script.originalName(word) : name ?? writtenFunctionAt(script, firstPoint())?.name;
		return {name: written, parameters};
	}
}
