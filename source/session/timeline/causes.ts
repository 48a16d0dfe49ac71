// Words for how a variable, a property or an entry came by a value.
import type {Cause, MomentPlace} from '../../agent/protocol-recording.js';
import type {Recording} from '../engine/observing/recording.js';
import {placeText} from '../model.js';

async function momentText(place: MomentPlace | undefined, recording: Recording): Promise<string> {
	if (!place) {
		return 'the present';
	}

	return `@${place.moment}${place.site ? ` (${placeText(await recording.locate(place.site))})` : ''}`;
}

/** For a write that is not recorded: all that is known of it. */
export async function unrecordedText(cause: Cause, recording: Recording): Promise<string> {
	if (cause.callee) {
		return `during the call of ${cause.callee}, which was handed the object`;
	}

	const [from, to] = await Promise.all([cause, cause.until].map(async place => momentText(place, recording)));
	return `between ${from} and ${to}${cause.isInGap ? ', while the recording was off' : ''}`;
}

/** Whether the statement at the cause's moment is the one to blame. */
export const isAtStatement = ({how, callee}: Cause): boolean =>
	how !== 'typed' && (how !== 'unrecorded' || Boolean(callee));

export async function causeText(expression: string, cause: Cause, recording: Recording): Promise<string> {
	const {how, before, after} = cause;
	if (cause.isClass) {
		const place = placeText(await recording.locate(cause.site));
		return `After this statement, the declaration at ${place} makes ${expression} = ${after}.`;
	}

	switch (how) {
		case 'argument': {
			return `This call passes ${expression} = ${after}.`;
		}

		case 'literal': {
			return `This statement makes ${expression} = ${after}.`;
		}

		case 'write': {
			return `This statement changes ${expression} from ${before} to ${after}.`;
		}

		case 'typed': {
			const stop = await momentText(cause, recording);
			return `What you typed at ${stop} changed ${expression} from ${before} to ${after}.`;
		}

		case 'unrecorded': {
			const when = await unrecordedText(cause, recording);
			return `The write is not recorded. ${expression} became ${after} ${when}. It had been ${before}.`;
		}
	}
}
