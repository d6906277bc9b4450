export { createSharedRequests as createFlights } from './shared-requests.ts';
