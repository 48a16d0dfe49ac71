// Starts the recorder, and gives it what it needs of Node.
import {Buffer} from 'node:buffer';
import process from 'node:process';
import {types} from 'node:util';
import {runInThisContext} from 'node:vm';
import {recorderUrl} from '../protocol-sites.js';
import {withQuickGlobals} from '../protocol.js';
import type {Hooks} from '../recorder/hooks.js';
import type * as Bundle from '../recorder/index.js';
import type {Recorder} from '../recorder/recorder.js';
import {declareProbes} from './contexts.js';
import {slotsOf} from './hidden.js';
import {mendError} from './mend-error.js';
import {noteAuditedCall} from './past/audited-calls.js';
import {trackedPartsOfProcess} from './past/process-copy.js';

type Bounds = {statements: number; megabytes: number};
type Load = (module: unknown) => typeof Bundle;

function memoryHooks(): Pick<Hooks, 'oldBytes' | 'onMemoryPressure'> {
	const {getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString} = process.getBuiltinModule('node:v8');
	return {
		oldBytes() {
			const spaces = getHeapSpaceStatistics();
			let bytes = getHeapStatistics().external_memory;
			// The list is of the program's context, whose built-ins may have been changed.
			const list = Array.prototype.values.call(spaces) as Iterable<typeof spaces[0]>;
			for (const {space_name: name, space_used_size: size} of list) {
				bytes += name === 'new_space' ? 0 : size;
			}

			return bytes;
		},
		onMemoryPressure() {
			// V8 lets the heap grow to several times what is alive, so what the recording has let go would stay for
			// long.
			setFlagsFromString('--heap-growing-percent=30');
		},
	};
}

export function startRecorder(code: string, bounds: Bounds, onMoment: Hooks['onMoment']): Recorder {
	const text = withQuickGlobals(`function (module) {${code}\nreturn module.exports;}`);
	// eslint-disable-next-line no-eval, no-sequences -- `vm` has no way to name the helper's own context
	const {createRecorder} = ((0, eval)(`${text}\n//# sourceURL=${recorderUrl}`) as Load)({});
	const {createProbes} = (runInThisContext(text, {filename: recorderUrl}) as Load)({});
	const recorder = createRecorder(bounds, {
		...memoryHooks(),
		types: {...types},
		bufferPrototype: Buffer.prototype as Hooks['bufferPrototype'],
		slotsOf,
		mendError,
		onMoment,
		onAuditedCall: noteAuditedCall,
	});
	declareProbes(createProbes(recorder), () => recorder.log.position - 1);
	// Any library can write to these, though none is handed them. They are too slow to read for a look at each call.
	recorder.sightings.receive(Object.values(trackedPartsOfProcess()));
	recorder.sightings.forgetRecent();
	return recorder;
}
