// A tdbg plugin that finds a value anywhere on the stack. Try: tdbg --plugin grep.js app.js

/** @type {import('tdbg/plugin').Plugin} */
export default function grep(tdbg) {
	async function variablesOfStack() {
		const numbered = tdbg.frames().map((frame, index) => ({...frame, index}));
		const frames = numbered.filter(frame => !frame.library && !frame.async);
		const lists = await Promise.all(frames.map(async frame => {
			const variables = await tdbg.variables(frame.index);
			return variables.filter(({scope}) => scope === 'local').map(variable => ({...variable, frame}));
		}));
		return lists.flat();
	}

	tdbg.command({
		name: 'grep',
		category: 'Look',
		usage: 'TEXT',
		help: 'List the variables of all frames whose name or value has TEXT\n'
			+ 'Case does not matter. "frame N" then goes to one.',
		async complete() {
			const variables = await variablesOfStack();
			return variables.map(({name}) => name);
		},
		async run(wanted) {
			if (!wanted) {
				throw new Error('Say what to look for, as in "grep NaN".');
			}

			const variables = await variablesOfStack();
			const lines = variables
				.filter(({name, text}) => `${name} ${text}`.toLowerCase().includes(wanted.toLowerCase()))
				.map(({frame, name, text}) => `#${frame.index} ${frame.name}: ${name} = ${text}`);
			tdbg.print(lines.join('\n') || `No variable has "${wanted}".`);
		},
	});
}
