// The lines that tell of what the program did. Scripts depend on their exact form.
import type {Session} from '../session/api.js';
import {
	placeText, selectedFrame, type Display, type Stop, type StopReason,
} from '../session/model.js';
import {messageOf} from '../support/errors.js';
import {statusOf, type Exit} from '../target/target.js';
import type {Line} from './command.js';
import {assertedSides, comparisonLines} from './comparison.js';

const longestDiff = 40;

export function reasonText(reason: StopReason): string {
	return 'id' in reason ? `${reason.kind} ${reason.id}` : reason.kind;
}

export function errorLine(cause: string): Line {
	return {text: `*** ${cause}`, style: 'error'};
}

function stopLine(stop: Stop): Line {
	const {location, name} = selectedFrame(stop);
	return {text: `Stopped at ${placeText(location)} in ${name} (${reasonText(stop.reason)})${stop.thread === 1 ? '' : ` [thread ${stop.thread}]`}`, style: 'heading'};
}

function conditionFailure({id, fault}: {id: number; fault: string}): Line {
	return errorLine(`The condition of breakpoint ${id} failed: ${fault}`);
}

function stepDetails({returned, isAfresh}: {returned?: string; isAfresh?: boolean}, hasPanes: boolean): Line[] {
	const lines: Line[] = returned === undefined ? [] : [{text: `Returned ${returned}`, style: 'value'}];
	return isAfresh && hasPanes ? [...lines, {text: 'That code has ended. This is the next of yours to run.', style: 'note'}] : lines;
}

/** What a stop has to say beyond its place. Where room `isShort`, a failed assertion's message makes way for its diff. */
export function stopDetails({reason}: Pick<Stop, 'reason'>, isShort = false): Line[] {
	if (reason.kind === 'finish' || reason.kind === 'step') {
		return stepDetails(reason, isShort);
	}

	if (reason.kind === 'watchpoint' || reason.kind === 'past') {
		const {change} = reason;
		const note = reason.kind === 'past' ? (reason.change ? `Watchpoint ${reason.change.id} changes here.` : reason.note) : undefined;
		const lines = [...(note ? [note] : []), ...(change ? [`Old value = ${change.before}`, `New value = ${change.after}`] : [])].map((text): Line => ({text, style: 'value'}));
		return reason.kind === 'past' && reason.failedCondition ? [...lines, conditionFailure(reason.failedCondition)] : lines;
	}

	if (reason.kind === 'breakpoint' && reason.fault) {
		return [conditionFailure({id: reason.id, fault: reason.fault})];
	}

	if (!('error' in reason)) {
		return [];
	}

	const message = `${reason.kind === 'exception' ? 'Thrown' : 'Uncaught'} ${reason.error}`.split('\n').map((text): Line => ({text, style: 'error'}));
	const diff = reason.asserted ? comparisonLines(reason.asserted, assertedSides, {most: longestDiff, context: isShort ? 1 : undefined}) : [];
	return [...(isShort && diff.length > 0 ? message.slice(0, 1) : message), ...diff];
}

export async function displayLine(session: Session, display: Display): Promise<Line> {
	const value = display.enabled && session.state.kind === 'stopped' ? await session.console.readDisplay(display, {style: 'inspect', expanded: {}}) : undefined;
	return {text: `${display.id}: ${display.expression}${value ? ` = ${value.text}` : ''}${display.enabled ? '' : ' (disabled)'}`, style: 'plain'};
}

/** A stop, for a front end that has no panes. */
export async function stopReport(session: Session, stop: Stop, listing: Promise<Line[]>): Promise<Line[]> {
	const [source, ...displays] = await Promise.all([
		listing.catch((error: unknown) => [errorLine(messageOf(error))]),
		...session.displays.list().filter(({enabled}) => enabled).map(async display => displayLine(session, display)),
	]);
	return [stopLine(stop), ...source, ...stopDetails(stop), ...displays];
}

export function crashText(error: string): string {
	return `No stop, as none of your code is on the stack of ${error.split('\n')[0]}`;
}

export function exitText(exit: Exit): string {
	if (exit.kind === 'detached') {
		return exit.lost ? 'The connection to the program was lost' : 'Detached; the program runs on';
	}

	return exit.kind === 'code' ? `Program exited with code ${exit.code}` : `Program ended by signal ${exit.signal}`;
}

/** The program's own status if it has ended; otherwise `fallback`. */
export function exitStatus({state}: Session, fallback: number): number {
	return (state.kind === 'ended' ? statusOf(state.exit) : undefined) ?? (state.kind === 'failed' ? 2 : fallback);
}
