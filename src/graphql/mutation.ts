import { builder } from './builder.ts';

builder.mutationType({ description: "Changes to the operator's accounts at vendors. Each needs the admin scope." });
