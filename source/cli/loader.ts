// The `tdbg` command. It runs the bundle from bytecode that was made at build time, which saves a fifth of the start.
// Another version of V8 refuses the bytecode, and compiles the bundle as usual.
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {Script} from 'node:vm';

const filename = path.join(__dirname, 'bundle.js');
const cache = path.join(__dirname, 'bundle.cache');
const script = new Script(fs.readFileSync(filename, 'latin1'), {filename, cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined});

type Bundle = (load: NodeJS.Require, url: string, importModule: (name: string) => Promise<unknown>) => Promise<void>;

void (script.runInThisContext() as Bundle)(require, pathToFileURL(filename).href, async name => import(name));
