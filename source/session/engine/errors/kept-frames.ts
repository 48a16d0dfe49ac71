// The frames of a throw, kept inside the program in case the error turns out to be fatal, or to fail a test.
// By then the stack is gone.
import type {Protocol} from 'devtools-protocol';
import {helperKey, type FatalError, type StackEntry} from '../../../agent/protocol.js';
import type {Scripts} from '../../../sources/scripts.js';
import {parseExpression} from '../../../sources/input-syntax.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import {placeOnly, type Activation} from '../activation.js';
import {activationsAt} from '../frames.js';
import {contextOfFrame, Handle} from '../helper.js';

type RemoteObject = Protocol.Runtime.RemoteObject;

/** One frame, as JSON. The objects of all frames are kept beside that, in one list. */
type KeptFrame = Pick<Activation, 'frame' | 'point'> & {
	/** The index of its `this` in the list of objects. Its scopes follow. */
	first: number;
	scopes: Array<Omit<Protocol.Debugger.Scope, 'object'>>;
};

const framesWithScopes = 10;

/**
Text that describes frames which are on the stack, and the objects that it refers to. With `onlyOwn`, no library's
frame keeps its variables.
*/
export function packFrames(activations: Activation[], {onlyOwn = false} = {}): {text: string; objects: Handle[]} {
	const objects: Handle[] = [];
	const wanted = activations.filter(({frame}) => !(onlyOwn && frame.library)).slice(0, framesWithScopes);
	const context = contextOfFrame(wanted[0]?.callFrames[0]);
	const kept = activations.map((activation): KeptFrame => {
		const {frame, point, callFrames} = activation;
		const callFrame = callFrames[0]!;
		// V8 takes the objects of only one context in a request.
		const hasVariables = wanted.includes(activation) && contextOfFrame(callFrame) === context;
		const scopes = hasVariables ? callFrame.scopeChain.filter(({type}) => type !== 'global') : [];
		const first = objects.length;
		objects.push(
			new Handle(hasVariables ? callFrame.this : {type: 'undefined'}),
			...scopes.map(({object}) => new Handle(object)),
		);
		return {
			frame: hasVariables ? frame : {...frame, hasLostVariables: true},
			point,
			first,
			scopes: scopes.map(({type, name, startLocation}) => ({type, name, startLocation})),
		};
	});
	return {text: JSON.stringify(kept), objects};
}

/** The lines of an error's stack that are `at async ...`, or else the others. */
function entriesOf(stack: string, async: boolean): StackEntry[] {
	return [...stack.matchAll(/^ +at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/gmv)]
		.filter(([line]) => line.trimStart().startsWith('at async ') === async)
		.map(([, name = '', url = '', line, column]) => ({
			name, url, line: Number(line), column: Number(column),
		}));
}

/** Code runs for it in a function that has the frame's `this`, inside a `with` for each kept scope. */
function keptActivation(kept: KeptFrame, objects: RemoteObject[], listCode: string, scripts: Scripts): Activation {
	const {frame, point, first, scopes} = kept;
	const objectCode = (index: number): string => `${listCode}[${index}]`;
	const argumentsCode = [objectCode(first), ...scopes.map((_, index) => objectCode(first + 1 + index))].join(', ');
	const heads = scopes.map((_, index) => `with ($tdbg[${index}])`).toReversed().join(' ');
	const frameObjects = {
		receiver: objects[first],
		scopes: scopes.map((scope, index) => ({...scope, object: objects[first + 1 + index]!})),
	};
	return {
		frame,
		script: point && scripts.get(point.scriptId),
		point,
		callFrames: [],
		mayRunGetters: true,
		objects: async () => frameObjects,
		async enclose(code) {
			const value = parseExpression(code) ? `(${code}\n)` : `eval(${JSON.stringify(code)})`;
			return `(function (...$tdbg) { ${heads} return ${value}; }).call(${argumentsCode})`;
		},
	};
}

/** The frames of a note from `packFrames`. `listCode` gives an array of their objects, and then the error. */
export async function keptActivations(
	note: string,
	listCode: string,
	{client, scripts}: ThreadAccess,
): Promise<{activations: Activation[]; error?: RemoteObject}> {
	const {result: list} = await client.send('Runtime.evaluate', {
		expression: listCode, objectGroup: 'backtrace', includeCommandLineAPI: true,
	});
	const properties = await client.send('Runtime.getProperties', {objectId: list.objectId!, ownProperties: true});
	const objects = properties.result.filter(({name}) => /^\d+$/v.test(name)).map(({value}) => value!);
	const frames = JSON.parse(note) as KeptFrame[];
	return {activations: frames.map(frame => keptActivation(frame, objects, listCode, scripts)), error: objects.at(-1)};
}

/** The calls in a stack trace, which have no variables, and then its async callers. */
export async function framesOfStack(stack: string, mapped: boolean, scripts: Scripts): Promise<Activation[]> {
	const callers = await activationsAt(entriesOf(stack, false), scripts, {async: false, mapped});
	const awaiters = await activationsAt(entriesOf(stack, true), scripts, {async: true, mapped});
	return [...callers.map(({frame, script}) => placeOnly({...frame, hasLostVariables: true}, script)), ...awaiters];
}

/** The frames and the error of a throw that is ending the program. If none were kept, the error's stack has to do. */
export async function unpackFrames(
	{note, stack, stackIsOriginal}: FatalError,
	access: ThreadAccess,
): Promise<{activations: Activation[]; error?: RemoteObject}> {
	const {activations, error} = await keptActivations(note ?? '[]', `process['${helperKey}'].dying.objects`, access);
	const traced = await framesOfStack(stack, stackIsOriginal, access.scripts);
	return {activations: note ? [...activations, ...traced.filter(({frame}) => frame.async)] : traced, error};
}
