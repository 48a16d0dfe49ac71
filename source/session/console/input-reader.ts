// Gets an input ready to run: takes its types off, and puts it in the names that the running code has.
import {bridgeName} from '../../agent/protocol.js';
import {readSnippet, type Snippet} from '../../sources/snippet.js';
import {withoutTypes} from '../../sources/strip-types.js';
import {cached} from '../../support/async.js';
import type {Activation} from '../engine/activation.js';
import {Handle} from '../engine/helper.js';
import type {Thread} from '../engine/thread.js';
import {unaskedLimits} from '../values/limits.js';
import {standInsFor, type Surroundings} from './wrapping.js';

/** Where an input runs. Without an `activation`, that is the thread's global scope. */
export type InputPlace = {thread: Thread; activation: Activation | undefined; surroundings: Surroundings};

const keptSnippets = 100;

/** A display is read again at every stop, so the latest snippets are kept. */
const snippets = new Map<string, Snippet>();

/** The names that hide the frame's own: those that were declared at this stop, and the workspace's. */
export async function hidingNames({thread, activation, surroundings}: InputPlace): Promise<string[]> {
	const {evaluator, helper} = thread.access;
	const {workspace, shadows} = surroundings;
	if (workspace === undefined || !evaluator.scriptPointOf(activation)) {
		return [...shadows];
	}

	await helper.bridge(activation?.callFrames[0]);
	const object = await evaluator.run(`${bridgeName}.pinned[${workspace}]`, activation, unaskedLimits);
	return [...shadows, 'this', ...await helper.call('namesStarting', '', object)];
}

/**
Code to put in place of `this`, where that is needed. Node 20 gives no scopes for a static initializer of a class
expression, and crashes if an evaluation there uses `this`.
*/
async function receiverStandIn({thread, activation}: InputPlace): Promise<string | undefined> {
	const frame = activation?.callFrames[0];
	if (frame?.scopeChain.length !== 0) {
		return undefined;
	}

	return `${bridgeName}.pinned[${await thread.access.helper.call('pin', new Handle(frame.this))}]`;
}

/** With `cannotWait`, as at a stop, an `await` takes only a promise that is already settled. */
export async function readInput(code: string, place: InputPlace, cannotWait: boolean): Promise<Snippet> {
	const {thread: {access: {evaluator}}, activation, surroundings} = place;
	const isCompiled = evaluator.scriptPointOf(activation)?.script.map !== undefined;
	// A name that hides a variable of the source must not be turned into that variable's compiled name.
	const kept = isCompiled ? await hidingNames(place) : [];
	const lent = [...surroundings.variables, ...surroundings.given];
	const standIns = standInsFor(surroundings, cannotWait);
	standIns.this ??= await receiverStandIn(place);
	const translated = await evaluator.translateForNow(withoutTypes(code), activation, {kept, lent});
	if (snippets.size > keptSnippets) {
		snippets.clear();
	}

	return cached(snippets, JSON.stringify([translated, standIns]), () => readSnippet(translated, standIns));
}
