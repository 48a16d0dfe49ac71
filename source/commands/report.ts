// The lines that tell of what the program did. Scripts depend on their exact form.
import type {Session} from '../session/api.js';
import {
	placeText, selectedFrame, type Comparison, type Display, type FailedTest, type PastReason, type Stop,
	type StopReason,
} from '../session/model.js';
import {messageOf} from '../support/errors.js';
import {statusOf, type Exit} from '../target/target.js';
import {assertedSides, comparisonLines} from './comparison.js';
import {
	errorLine, note, styled, type Line,
} from './lines.js';

/** `text` is its value, if it is enabled and the program is stopped. */
export type DisplayReading = Display & {text?: string};

const longestDiff = 40;

const valueLine = (text: string): Line => ({text, style: 'value'});

export function reasonText(reason: StopReason): string {
	return 'id' in reason ? `${reason.kind} ${reason.id}` : reason.kind;
}

function stopLine(stop: Stop): Line {
	const {location, name} = selectedFrame(stop);
	const thread = stop.thread === 1 ? '' : ` [thread ${stop.thread}]`;
	const text = `Stopped at ${placeText(location)} in ${name} (${reasonText(stop.reason)})${thread}`;
	return {text, style: 'heading'};
}

function conditionFailure({id, fault}: {id: number; fault: string}): Line {
	return errorLine(`The condition of breakpoint ${id} failed: ${fault}`);
}

function stepDetails({returned, isAfresh}: {returned?: string; isAfresh?: boolean}, hasPanes: boolean): Line[] {
	const lines = returned === undefined ? [] : [valueLine(`Returned ${returned}`)];
	if (isAfresh && hasPanes) {
		lines.push(...note('That code has ended. This is the next of yours to run.'));
	}

	return lines;
}

function changeDetails({before, after}: {before: string; after: string}): Line[] {
	return [valueLine(`Old value = ${before}`), valueLine(`New value = ${after}`)];
}

function pastDetails({change, note: remark, failedCondition}: PastReason): Line[] {
	const lines: Line[] = [];
	if (change) {
		lines.push(valueLine(`Watchpoint ${change.id} changes here.`), ...changeDetails(change));
	}

	if (remark) {
		lines.push(valueLine(remark));
	}

	if (failedCondition) {
		lines.push(conditionFailure(failedCondition));
	}

	return lines;
}

/** Beside panes there is little room, so a failed assertion's message makes way for its diff. */
function errorDetails(text: string, asserted: Comparison | undefined, hasPanes: boolean): Line[] {
	const message = styled('error', text);
	const options = {most: longestDiff, context: hasPanes ? 1 : undefined};
	const diff = asserted ? comparisonLines(asserted, assertedSides, options) : [];
	const shownMessage = hasPanes && diff.length > 0 ? message.slice(0, 1) : message;
	return [...shownMessage, ...diff];
}

function testDetails({title, caveat}: FailedTest = {}): Line[] {
	const titleLines = title ? note(`Failed test: ${title}`) : [];
	return [...titleLines.map(line => ({...line, isUnasked: true})), ...caveat ? note(caveat) : []];
}

/** What a stop has to say beyond its place. */
export function stopDetails({reason}: Pick<Stop, 'reason'>, hasPanes = false): Line[] {
	switch (reason.kind) {
		case 'finish':
		case 'step': {
			return stepDetails(reason, hasPanes);
		}

		case 'watchpoint': {
			return changeDetails(reason.change);
		}

		case 'past': {
			return pastDetails(reason);
		}

		case 'breakpoint': {
			return reason.fault ? [conditionFailure({id: reason.id, fault: reason.fault})] : [];
		}

		case 'exception': {
			return [...errorDetails(`Thrown ${reason.error}`, reason.asserted, hasPanes), ...testDetails(reason.test)];
		}

		case 'uncaught exception': {
			return errorDetails(`Uncaught ${reason.error}`, reason.asserted, hasPanes);
		}

		default: {
			return [];
		}
	}
}

export async function readDisplay(session: Session, display: Display): Promise<DisplayReading> {
	if (!display.enabled || session.state.kind !== 'stopped') {
		return display;
	}

	const {text} = await session.console.readDisplay(display, {style: 'inspect', expanded: {}});
	return {...display, text};
}

export function displayText({id, expression, enabled, text}: DisplayReading): string {
	const value = text === undefined ? '' : ` = ${text}`;
	return `${id}: ${expression}${value}${enabled ? '' : ' (disabled)'}`;
}

/** A stop, for a front end that has no panes. */
export async function stopReport(session: Session, stop: Stop, listing: Promise<Line[]>): Promise<Line[]> {
	const displays = session.displays.list().filter(({enabled}) => enabled);
	const [source, ...readings] = await Promise.all([
		listing.catch((error: unknown) => [errorLine(messageOf(error))]),
		...displays.map(async display => readDisplay(session, display)),
	]);
	const displayLines = readings.map((reading): Line => ({text: displayText(reading), style: 'plain'}));
	return [stopLine(stop), ...source, ...stopDetails(stop), ...displayLines];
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

/** The program's own status if it has ended, 2 if it could not start, and otherwise `fallback`. */
export function exitStatus({state, exit}: Session, fallback: number): number {
	if (exit) {
		return statusOf(exit) ?? fallback;
	}

	return state.kind === 'failed' ? 2 : fallback;
}
