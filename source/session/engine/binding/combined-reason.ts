import {isPassing, type StopReason} from '../../model.js';

/**
One reason for the stop, where several breakpoints are at one place. The commands of each are run, and the program then
goes on only if every reason is *passing*, which is to say only for its `do:` commands.
*/
export function combinedReason(reasons: StopReason[]): StopReason | undefined {
	const hits = reasons.filter(reason => reason.kind === 'breakpoint');
	const named = hits.find(hit => !isPassing(hit)) ?? hits[0];
	if (!named) {
		return reasons[0];
	}

	const commands = hits.flatMap(hit => [hit.commands?.pre, hit.commands?.do]).filter(Boolean).join(';; ');
	const goesOn = reasons.every(reason => isPassing(reason));
	return {...named, commands: goesOn ? {do: commands} : {pre: commands}};
}
