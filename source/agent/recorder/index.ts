// The recorder's bundle. It is run twice: in the helper's context for the recorder, and in the program's for the
// probes, since V8 inlines a function only into code of its own context.
export {createProbes} from './probes/index.js';
export {createRecorder} from './recorder.js';
