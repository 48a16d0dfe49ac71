// Prints what the permission flags of this process would keep tdbg from doing, before a program is started with them.
import process from 'node:process';
import {permissionObstacle} from './obstacles.js';

process.stdout.write(permissionObstacle() ?? '');
