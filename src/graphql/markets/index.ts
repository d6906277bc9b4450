import './market.ts';
