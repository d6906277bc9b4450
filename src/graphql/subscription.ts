import { builder } from './builder.ts';

builder.subscriptionType({ description: 'Live data, over graphql-ws or server-sent events.' });
