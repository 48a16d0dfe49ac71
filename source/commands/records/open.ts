import {define} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {matching} from '../grammar.js';
import {note, plain} from '../lines.js';

export const openCommands = [
	define({
		names: ['open'],
		group: 'Set-up',
		usage: 'chrome',
		summary: 'Let Chrome\'s DevTools debug the program too, and print the address to paste there',
		details: 'It opens the program\'s own inspector on a loopback port, which any user of the machine can reach '
			+ 'until the program ends. tdbg follows the other client\'s steps and stops.',
		completes: firstArgumentFrom('chrome'),
		needsProgram: true,
		grammar: matching(/^chrome$/v),
		async run({session}) {
			const url = await session.threads.share();
			return {url, isRecording: session.preferences.records};
		},
		render({url, isRecording}) {
			const {port, host} = new URL(url);
			const lines = [
				...plain(`devtools://devtools/bundled/js_app.html?v8only=true&ws=${url.replace('ws://', '')}`),
				...note(`Paste that into Chrome. From another machine, first: ssh -L ${port}:${host} HOST`),
			];
			if (isRecording) {
				// The recorder rests during a stop, and tdbg hears of another client's resume only after it.
				lines.push(...note('The recording may miss the first statements after each step or resume in Chrome.'));
			}

			return lines;
		},
	}),
];
