// Finds the statement of a failed test in the recording, for when its frames are gone or out of date.
import type {Node} from '@babel/types';
import {isNode} from '../../sources/compiled/tree-node.js';
import {originalTree} from '../../sources/original-tree.js';
import type {FailurePast, RecordedPass} from '../engine/errors/tests/failure-frames.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Location, Place} from '../model.js';
import type {ThreadAccess} from '../values/thread-access.js';
import {PassSearch} from './passes.js';
import {pastFrames} from './past-frames.js';

/** The statements around an offset, and the bodies of arrow functions that have none, innermost first. */
function statementsAround(node: Node, offset: number): Node[] {
	const children = Object.values(node).flat().filter(value => isNode(value));
	const child = children.find(({start, end, type}) => start <= offset && offset < end && !type.startsWith('Comment'));
	if (!child) {
		return [];
	}

	const isBareBody = node.type === 'ArrowFunctionExpression' && node.body === child;
	const isStatement = child.type !== 'BlockStatement' && (isBareBody || /Statement|Declaration/v.test(child.type));
	return [...statementsAround(child as Node, offset), ...isStatement ? [child as Node] : []];
}

async function startOfStatement({file, line, column}: Location, {scripts}: ThreadAccess): Promise<Place> {
	const text = await scripts.sources.running(file);
	const tree = originalTree(text, file);
	const [statement] = tree ? statementsAround(tree.program, text.offsetOf({line, column})) : [];
	return statement ? {file, ...text.positionOf(statement.start!)} : {file, line};
}

async function lastPass(
	recording: Recording,
	access: ThreadAccess,
	location: Location,
	notAfter: number,
): Promise<RecordedPass | undefined> {
	const {helper} = access;
	const sites = await recording.sitesAt(await startOfStatement(location, access));
	const {first} = await helper.call('extent');
	let moment: number | undefined;
	let passes = 0;
	for await (const pass of new PassSearch({access}, recording, {}, () => false).through(sites, first)) {
		if (pass.moment > notAfter) {
			break;
		}

		moment = pass.moment;
		passes++;
	}

	const result = moment === undefined ? undefined : await helper.call('goTo', moment, undefined);
	const activations = result ? await pastFrames(result, recording, access) : [];
	return activations.length > 0 ? {moment: result!.moment, activations, isOnlyPass: passes === 1} : undefined;
}

/** Each question leaves the helper at the present. */
export function failurePast(access: ThreadAccess, recordingNow: () => Recording | undefined): FailurePast {
	async function ask<Answer>(question: (recording: Recording) => Promise<Answer>): Promise<Answer | undefined> {
		const recording = recordingNow();
		if (!recording) {
			return undefined;
		}

		try {
			return await question(recording);
		} finally {
			await access.helper.call('toPresent');
		}
	}

	return {
		async hasRunSince(moment) {
			const last = await ask(async () => access.helper.call('goTo', 'last', undefined));
			return last !== undefined && last.moment > moment;
		},
		lastPass: async (location, notAfter = Infinity) =>
			ask(async recording => lastPass(recording, access, location, notAfter)),
	};
}
