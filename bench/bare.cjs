// The least that a debugger can cost: a session inside the program that only enables V8's.
// With BARE_STEPS it also steps that often from the first line of main.js, and prints the time of each step.
const {Session} = require('node:inspector');
const process = require('node:process');

const steps = Number(process.env.BARE_STEPS ?? 0);
const session = new Session();
session.connect();
session.post('Debugger.enable');

if (steps > 0) {
	const times = [];
	let began;
	session.on('Debugger.paused', () => {
		if (began) {
			times.push(performance.now() - began);
		}

		if (times.length >= steps) {
			session.post('Debugger.disable');
		} else if (began) {
			session.post('Debugger.stepOver');
		} else {
			// The first step goes in, since a bundle's code is inside a function.
			session.post('Debugger.stepInto');
		}

		began = performance.now();
	});
	session.post('Debugger.setBreakpointByUrl', {urlRegex: 'main.js$', lineNumber: 0});
	process.on('exit', () => console.log(JSON.stringify(times)));
}
