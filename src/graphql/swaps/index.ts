import './swap-lists.ts';
import './swap-update.ts';
