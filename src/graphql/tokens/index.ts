import './launchpad.ts';
import './profile.ts';
import './token-list.ts';
import './top-holders.ts';
