import {define} from '../command.js';

export const openCommands = [
	define({
		names: ['open'],
		group: 'Set-up',
		usage: 'chrome',
		summary: 'Let Chrome\'s DevTools debug the program too, and print the address to paste there',
		details: 'It opens the program\'s own inspector on a loopback port, which any user of the machine can reach until the program ends. tdbg follows the other client\'s steps and stops.',
		completes: before => before.length === 0 ? ['chrome'] : [],
		needsProgram: true,
		grammar: rest => rest === 'chrome' ? rest : undefined,
		async run({session, print}) {
			const url = await session.threads.share();
			print(`devtools://devtools/bundled/js_app.html?v8only=true&ws=${url.replace('ws://', '')}`);
			print(`Paste that into Chrome. From another machine, first: ssh -L ${new URL(url).port}:${new URL(url).host} HOST`, 'note');
			if (session.preferences.records) {
				// The recorder rests during a stop, and tdbg hears of another client's resume only after it.
				print('The recording may miss the first statements after each step or resume in Chrome.', 'note');
			}
		},
	}),
];
