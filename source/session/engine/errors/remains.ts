// The frames of a throw, kept inside the program in case the error turns out to be fatal.
import type {Protocol} from 'devtools-protocol';
import {
	helperExpression, helperKey, type Fatal, type StackEntry,
} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import type {Scripts} from '../../../sources/scripts.js';
import {parseExpression} from '../../../sources/syntax.js';
import {activationsAt, type Activation} from '../frames.js';
import {contextOfFrame, Handle} from '../helper.js';

type Kept = Pick<Activation, 'frame' | 'point'> & {
	/** The position of its receiver in the list of objects. Its scopes follow. */
	first: number;
	scopes: Array<Omit<Protocol.Debugger.Scope, 'object'>>;
};

const framesWithScopes = 10;

/** A note that describes the frames, and the objects that it refers to. */
export function pack(activations: Activation[]): {text: string; objects: Handle[]} {
	const objects: Handle[] = [];
	const kept = activations.map((activation, index): Kept => {
		const {frame, point, receiver = {type: 'undefined'}} = activation;
		const isKept = index < framesWithScopes && contextOfFrame(activation) === contextOfFrame(activations[0]);
		const scopes = isKept ? activation.scopes.filter(({type}) => type !== 'global') : [];
		const first = objects.length;
		objects.push(new Handle(isKept ? receiver : {type: 'undefined'}), ...scopes.map(({object}) => new Handle(object)));
		return {
			frame: isKept ? frame : {...frame, hasLostVariables: true},
			point,
			first,
			scopes: scopes.map(({type, name, startLocation}) => ({type, name, startLocation})),
		};
	});
	return {text: JSON.stringify(kept), objects};
}

function entriesOf(stack: string, async: boolean): StackEntry[] {
	return [...stack.matchAll(/^ +at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/gmv)]
		.filter(([line]) => line.trimStart().startsWith('at async ') === async)
		.map(([, name = '', url = '', line, column]) => ({
			name, url, line: Number(line), column: Number(column),
		}));
}

/** The frames and the error of a throw that is ending the program. Without a note, all that is known is the error's stack. */
export async function unpack({note, stack, stackIsOriginal}: Fatal, client: InspectorClient, scripts: Scripts): Promise<{activations: Activation[]; error?: Protocol.Runtime.RemoteObject}> {
	const dying = `${helperExpression}.dying`;
	const {result: list} = await client.send('Runtime.evaluate', {expression: `[...${dying}.objects, ${dying}.error]`, objectGroup: 'backtrace', includeCommandLineAPI: true});
	const {result: properties} = await client.send('Runtime.getProperties', {objectId: list.objectId!, ownProperties: true});
	const objects = properties.filter(({name}) => /^\d+$/v.test(name)).map(({value}) => value!);
	const traced = async (async: boolean): Promise<Activation[]> => activationsAt(entriesOf(stack, async), scripts, {async, mapped: stackIsOriginal});
	const awaiters = await traced(true);
	if (!note) {
		const callers = await traced(false);
		const lost = callers.map(activation => ({...activation, frame: {...activation.frame, hasLostVariables: true}}));
		return {activations: [...lost, ...awaiters], error: objects.at(-1)};
	}

	const activations = (JSON.parse(note) as Kept[]).map(({frame, point, first, scopes}): Activation => {
		const objectAt = (index: number): string => `process['${helperKey}'].dying.objects[${index}]`;
		const withs = scopes.map((_, index) => `with ($tdbg[${index}])`).toReversed().join(' ');
		return {
			frame,
			point,
			receiver: objects[first],
			scopes: scopes.map((scope, index) => ({...scope, object: objects[first + 1 + index]!})),
			enclose: code => `(function (...$tdbg) { ${withs} ${parseExpression(code) ? `return (${code}\n)` : `return eval(${JSON.stringify(code)})`}; }).call(${
				Array.from({length: scopes.length + 1}, (_, index) => objectAt(first + index)).join(', ')})`,
		};
	});
	return {activations: [...activations, ...awaiters], error: objects.at(-1)};
}
