import './coin.ts';
import './profile.ts';
import './top-holders.ts';
