// The debugger runs this bundle inside the program, in a context of its own, so that nothing which the program
// does to the built-ins can reach it.
import fs from 'node:fs';
import inspector from 'node:inspector';
import process from 'node:process';
import {types} from 'node:util';
import {helperKey, type Helper, type PrintOptions} from '../protocol.js';
import {awaiters} from './awaiters.js';
import {bridge, lastDuration, lendField} from './bridge.js';
import {compare, compareAsserted} from './compare.js';
import {give, keepResults} from './console-variables.js';
import {copy} from './copy.js';
import {cancelPauseAtEnd, pauseAtEnd} from './ending.js';
import {testsHelper} from './failed-tests.js';
import {
	fatal, handlesUncaught, saveThrow, watchForFatalErrors,
} from './fatal-errors.js';
import {disconnect, outcomeOf} from './hidden.js';
import {takeHits} from './hits.js';
import {runInterruptibly} from './interruptible.js';
import {
	closeAsIfEnded, describeLastMoment, pauseAfterReport, watchForLastMoment,
} from './last-moment.js';
import {readProperty} from './members.js';
import {
	constants, items, namesStarting, outline,
} from './names.js';
import {tuneOptimiser} from './optimiser.js';
import {closeOutbox, flush} from './outbox.js';
import {dropOutputBefore, readOutput} from './output-store.js';
import {stopWatchingOutput, watchOutput} from './output.js';
import {pastHelper} from './past/questions.js';
import {framesOf, print} from './print.js';
import {watchPromiseRate} from './promise-rate.js';
import {recorderHelper} from './recording.js';
import {
	constructorsOf, isReference, nameOf, type Reference,
} from './reflect.js';
import {isError} from './shape.js';
import {brief, headline, summarize} from './summary.js';
import {textsHelper} from './texts.js';
import {pauseAfterBurst} from './throw-bursts.js';
import {noteThrow} from './throws.js';
import {isAdded, scopes, variable} from './tree.js';
import {stopWatchingVmCompilers} from './vm-compilers.js';

export {bridge} from './bridge.js';
export {dying} from './fatal-errors.js';
export {atLastMoment} from './last-moment.js';

/** Terminals drop a longer OSC 52 without a word. */
const longestCopy = 70_000;

/** How many milliseconds the program's `toJSON`, getters and `toString` may take. */
const conversionLimit = 3000;

/** The errors that `isRepeat` has been asked about. */
const asked = new WeakSet<Reference>();
const stopWatching = watchForFatalErrors();

function convert(value: unknown, as: PrintOptions['as']): string {
	const text = String(as === 'json' ? JSON.stringify(value, undefined, 2) : value);
	return text.slice(0, longestCopy);
}

const helper: Helper = {
	...recorderHelper,
	...pastHelper,
	...textsHelper,
	...testsHelper,
	scopes: (request, receiver, fresh, ...objects) => scopes(request, receiver, fresh ?? {}, objects as Reference[]),
	summarize({name, path, ...request}, value) {
		const expression = /^[\w$.#]+$/v.test(name) ? name : `(${name})`;
		return variable(value, {name, path, expression}, request);
	},
	print(options, value) {
		if (options.as) {
			return runInterruptibly({timeout: conversionLimit}, () => convert(value, options.as));
		}

		return print(value, options);
	},
	compare: pair => compare((pair as unknown[])[0], (pair as unknown[])[1]),
	compareAsserted,
	whole: value => (typeof value === 'string' ? value : print(value, {depth: 6, width: 80})).slice(0, longestCopy),
	briefs: (names, scope) => names.map(name => brief(readProperty(scope as Reference, name))),
	returnText(isAsync, value) {
		const outcome = isAsync && types.isPromise(value) ? outcomeOf(value) : undefined;
		return summarize(outcome?.state === 'fulfilled' ? outcome.result : value, 'inspect');
	},
	headline,
	failureHeadline: thrown => `${isError(thrown) ? '' : 'Uncaught '}${headline(thrown)}`,
	names(...objects) {
		const names = (objects as Reference[]).flatMap(scope => Object.getOwnPropertyNames(scope));
		return names.filter(name => !isAdded(name));
	},
	namesStarting,
	memberNames: outline,
	copy,
	lastDuration,
	lendField,
	items,
	constants,
	stackLines: error => isReference(error) ? framesOf(error) : [],
	pin: value => bridge.pinned.push(value) - 1,
	provideModules(modules) {
		for (const name of modules) {
			give(name, process.getBuiltinModule(name));
		}
	},
	keepResults,
	flushOutbox: flush,
	watchOutput,
	dropOutputBefore,
	readOutput,
	pauseAtEnd,
	watchForLastMoment,
	describeLastMoment,
	pauseAfterReport,
	closeAsIfEnded,
	pauseAfterBurst,
	watchPromiseRate,
	takeHits,
	classes: value => isReference(value) ? constructorsOf(value).map(constructor => nameOf(constructor)) : [],
	isRepeat(error) {
		if (!isReference(error)) {
			return false;
		}

		const wasAsked = asked.has(error);
		asked.add(error);
		return wasAsked;
	},
	handlesUncaught,
	noteThrow,
	saveThrow(note, error, ...objects) {
		saveThrow(note, error, objects);
	},
	describeFatalError: fatal,
	awaiters,
	tuneOptimiser,
	openInspector() {
		if (!inspector.url()) {
			inspector.open(0, '127.0.0.1');
		}

		return inspector.url()!;
	},
	readFile(path) {
		try {
			return fs.readFileSync(path, 'utf8');
		} catch {
			// The file is missing, or the program may not read it.
			return undefined;
		}
	},
	leave() {
		stopWatching();
		closeOutbox();
		stopWatchingOutput();
		cancelPauseAtEnd();
		pauseAfterBurst(false);
		watchPromiseRate(false);
		recorderHelper.stopRecorder();
		stopWatchingVmCompilers();
		disconnect();
		Reflect.deleteProperty(process, helperKey);
	},
};

/** The debugger calls each method through this. `boxed` has the positions of arguments that came in arrays of one. */
export function call(method: keyof Helper, boxed: number[], ...arguments_: unknown[]): string | undefined {
	const unboxed = arguments_.map((argument, index) => boxed.includes(index) ? (argument as unknown[])[0] : argument);
	return JSON.stringify(Reflect.apply(helper[method], helper, unboxed));
}
