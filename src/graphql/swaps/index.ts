import './swap-update.ts';
