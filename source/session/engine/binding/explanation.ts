// Says where a breakpoint has bound, or else what was seen that bears on why it has not.
import fs from 'node:fs';
import {shortPath} from '../../../sources/paths.js';
import type {Sources} from '../../../sources/sources.js';
import {cached} from '../../../support/async.js';
import {plural} from '../../../support/text.js';
import {
	isGoal, type Binding, type BoundPlace, type Intent, type ThreadKey,
} from '../../intent/intent.js';
import {placeText} from '../../model.js';
import {cluesAbout, listOf} from './clues.js';

/** What is said of a thread. Its client is the key that the engine gives it in a `Binding`. */
type ThreadFacts = {id: number | undefined; identity: {title: string; pid: number}; access: {client: ThreadKey}};

/** What is known of the run. */
export type Evidence = {
	sources: Sources;
	/** Absent until the program is started. `all` are those that are alive. */
	threads?: {all: ThreadFacts[]; everConnected: boolean};
	isOver: boolean;
};

const hasBound = ({bindings, ended}: Intent): boolean => bindings.length > 0 || ended !== undefined;

function boundPlaceText(intent: Intent, {text, line, generated}: BoundPlace): string {
	const version = text === intent.text ? '' : ' of another version';
	const compiled = generated ? `, compiled to ${placeText(generated)}:${(generated.column ?? 0) + 1}` : '';
	return `${placeText({file: intent.file, line})}${version}${compiled}`;
}

function threadText(binding: Binding, {threads}: Evidence): string {
	const thread = threads?.all.find(({access}) => access.client === binding.thread);
	if (!thread) {
		return 'a thread that is ending';
	}

	const name = thread.id ? `thread ${thread.id}` : thread.identity.title;
	return `${name} (pid ${thread.identity.pid})`;
}

/** A sentence for each place where the breakpoint is bound, and one for the threads that have ended. */
function whereBound(intent: Intent, evidence: Evidence): string[] {
	const threadsByPlace = new Map<string, string[]>();
	for (const binding of intent.bindings) {
		const threads = cached(threadsByPlace, boundPlaceText(intent, binding), () => []);
		threads.push(threadText(binding, evidence));
	}

	const sentences = [...threadsByPlace].map(([place, threads]) => `Bound at ${place}, in ${listOf(threads)}.`);
	const {ended} = intent;
	if (ended) {
		const threads = `${plural(ended.threads, 'thread')} that ${ended.threads > 1 ? 'have' : 'has'} ended`;
		sentences.push(`It was bound at ${boundPlaceText(intent, ended.last)}, in ${threads}.`);
	}

	return sentences;
}

/** What was seen, the likeliest cause first. */
function whyUnbound(intent: Intent, {sources, threads, isOver}: Evidence): string[] {
	const {file, line, refusal} = intent;
	if (refusal) {
		return [`${placeText(intent)} ${refusal}.`];
	}

	if (!threads) {
		return ['The program has not started.'];
	}

	if (!threads.everConnected) {
		return ['No Node process has connected to tdbg.'];
	}

	const name = shortPath(file);
	if (intent.isUnloadedLine) {
		const advice = 'Build it, or have it loaded, again.';
		return [`The version of ${name} that the program loaded lacks line ${line}. ${advice}`];
	}

	const mapFault = sources.mapFaults.get(file);
	if (mapFault) {
		return [`${mapFault}.`];
	}

	if (sources.isLoaded(file)) {
		const lack = `no thread has had a place to stop at line ${line} since the breakpoint was set`;
		return [`${name} was loaded, but ${lack}.`];
	}

	return [`${name} ${isOver ? 'was never loaded' : 'has not been loaded'}.`, ...cluesAbout(file, sources)];
}

function stateOf(intent: Intent, evidence: Evidence): string[] {
	if (intent.watch) {
		return ['It has no place: it is tested as the program runs.'];
	}

	if (!intent.enabled) {
		return [`It is disabled, and so in no thread. "enable ${intent.id}" turns it on.`];
	}

	if (!hasBound(intent) || intent.refusal) {
		return ['Not bound.', ...whyUnbound(intent, evidence)];
	}

	const places = whereBound(intent, evidence);
	if (intent.bindings.length === 0 && !evidence.isOver) {
		return ['Not bound in any living thread: none has loaded its code.', ...places];
	}

	if (intent.hits > 0) {
		return places;
	}

	const when = intent.condition === undefined ? 'since it was set' : 'with its condition true';
	return [...places, `It has not been reached ${when}.`];
}

/** Sentences about one breakpoint. */
export function explain(intent: Intent, evidence: Evidence): string[] {
	const {file} = intent;
	const isGone = evidence.sources.versions.wasOnDisk(file) && !fs.existsSync(file);
	const sentences = stateOf(intent, evidence);
	return isGone ? [...sentences, `${shortPath(file)} no longer exists.`] : sentences;
}

/** For the end of a run: one notice for all the breakpoints that never bound, if there are any. */
export function neverBound(intents: readonly Intent[], evidence: Evidence): string | undefined {
	const unbound = intents.filter(intent => intent.enabled && !isGoal(intent) && !intent.watch && !hasBound(intent));
	const [first] = unbound;
	if (!first) {
		return undefined;
	}

	if (unbound.length > 1) {
		const ids = listOf(unbound.map(({id}) => String(id)));
		return `Breakpoints ${ids} never bound. "info breakpoints ${first.id}" says why.`;
	}

	return `Breakpoint ${first.id} at ${placeText(first)} never bound. ${whyUnbound(first, evidence).join(' ')}`;
}
