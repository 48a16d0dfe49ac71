// The frames of a past moment. The helper rebuilds their variables from the recording when they are first asked for.
import type {TravelResult} from '../../agent/protocol-recording.js';
import {bridgeName} from '../../agent/protocol.js';
import {withFieldCalls, withInstanceCalls} from '../../sources/input-syntax.js';
import {UserError} from '../../support/errors.js';
import type {Activation, FrameObjects} from '../engine/activation.js';
import {spanName, writtenFunctionAt} from '../engine/frames.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Point} from '../engine/pause.js';
import type {ThreadAccess} from '../values/thread-access.js';

/** The helper gives a frame as an array: its `this`, and then an object for each of these. */
const scopeTypes = ['local', 'closure', 'module'] as const;

/** Each name in some code, and `#` if it has a private one. */
const nameOrHash = /[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*|#/gv;

/** The recording has the values of properties, but not whether they were writable, or their object frozen. */
const readsAttributes = /\b(?:Object|Reflect)\.(?:is(?:Frozen|Sealed|Extensible)|getOwnPropertyDescriptors?)\(/v;

/** `start` is where the frame's function begins. A top level has none. */
async function objectsOf(index: number, start: Point | undefined, {client}: ThreadAccess): Promise<FrameObjects> {
	const {result: list} = await client.send('Runtime.evaluate', {
		expression: `${bridgeName}.past.open(${index})`, objectGroup: 'backtrace', silent: true,
	});
	const {result} = await client.send('Runtime.getProperties', {objectId: list.objectId!, ownProperties: true});
	const [receiver, ...objects] = result.map(({value}) => value);
	const scopes = scopeTypes.map((type, position) => ({
		type, object: objects[position]!, startLocation: type === 'local' ? start : undefined,
	}));
	return {receiver, scopes};
}

/** Code runs on deep copies of the variables that it names, as they were at the moment. */
async function enclose(code: string, index: number, {helper}: ThreadAccess): Promise<string> {
	if (readsAttributes.test(code)) {
		throw new UserError('(not recorded): the recording does not keep what was frozen, sealed or writable.');
	}

	const names = [...new Set(code.match(nameOrHash))];
	const copies = `${bridgeName}.past.copies[${await helper.call('copyFrame', index, names)}]`;
	const heads = `with (${copies}[4]) with (${copies}[3]) with (${copies}[2]) with (${copies}[1])`;
	const value = withFieldCalls(withInstanceCalls(code, `${bridgeName}.isInstance`), `${bridgeName}.field`);
	// An expression that needs a value which is not recorded has that for its own. The evaluator gives it boxed.
	const notRecorded = `${bridgeName}.past.notRecorded`;
	const handler = `catch (error) { if (error === ${notRecorded}) return [error]; throw error; }`;
	return `(function () { try { ${heads} return (${value}\n); } ${handler} }).call(${copies}[0])`;
}

/** A function that the code calls sees the variables around it as they are now. */
async function audit(enclosed: string, {helper}: ThreadAccess): Promise<void> {
	const stale = await helper.call('audit', enclosed);
	if (stale) {
		const {functionName = 'A function that it calls', name} = stale;
		throw new UserError(`(not recorded): ${functionName} reads ${name}, which has changed since, `
			+ 'and would see it as it is now.');
	}
}

/** They can be read only for as long as the helper stays at that moment. */
export async function pastFrames(
	{frames}: TravelResult,
	recording: Recording,
	access: ThreadAccess,
): Promise<Activation[]> {
	const {scripts} = access;
	const ids = new Set(frames.map(({site}) => recording.fileOf(site).scriptId!));
	await Promise.all([...ids].map(async id => scripts.load(scripts.get(id))));
	return frames.map(({site, functionSite, async}, index) => {
		const file = recording.fileOf(site);
		const point = file.pointOf(site);
		const start = file.pointOf(functionSite);
		const script = scripts.get(point.scriptId);
		const span = functionSite === file.firstSite ? undefined : script.outline.functionAt(script.offsetOf(start));
		// The outline has no function for a field's initialiser, or for a static block.
		const {name = ''} = recording.infoOf(functionSite);
		const initializer = name.startsWith('<') ? name : undefined;
		const isMain = !initializer && (!span || span === script.wrapper);
		const functionName = isMain ? '<main>' : spanName(script, span) ?? writtenFunctionAt(script, point)?.name;
		// Only the scope of a top level is taken to start where its script does.
		const scopeStart = script.offsetOf(start) === 0 ? script.pointAt(1) : start;
		let objects: Promise<FrameObjects> | undefined;
		return {
			frame: {
				name: initializer ?? functionName ?? '<anonymous>',
				location: script.locate(point),
				firstLine: isMain ? 1 : script.locate(start).line,
				library: false,
				async,
			},
			script,
			point,
			callFrames: [],
			// A getter would give the present's value.
			mayRunGetters: false,
			async objects() {
				objects ??= objectsOf(index, isMain ? undefined : scopeStart, access);
				return objects;
			},
			enclose: async code => enclose(code, index, access),
			audit: async enclosed => audit(enclosed, access),
		};
	});
}
