import type { Redis, Result } from 'ioredis';

type Argument = string | number;

declare module 'ioredis' {
  interface RedisCommander<Context> {
    announceReplica(key: string, replicaId: string, nowMs: number, memoryMs: number): Result<number, Context>;
    takeAmount(key: string, ...values: number[]): Result<[allowed: number, used: string, waitMs: number], Context>;
    claimLeases(keyCount: number, keysAndValues: Argument[]): Result<string[], Context>;
    publishAsHolder(lease: string, term: string, channel: string, message: string): Result<number, Context>;
    releaseLease(lease: string, term: string, channel: string): Result<null, Context>;
  }
}

/** Returns how many replicas have been heard from lately. */
const ANNOUNCE_REPLICA = `
redis.call('ZADD', KEYS[1], ARGV[2], ARGV[1])
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[2] - ARGV[3])
redis.call('PEXPIRE', KEYS[1], ARGV[3])
return redis.call('ZCARD', KEYS[1])`;

/** The rules of `tallies.ts`, on a JSON list of `[untilMs, amount]`. `least` restores a count that Redis has lost. */
const TAKE_AMOUNT = `
local limit, amount, least = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
local now, untilMs, slice = tonumber(ARGV[4]), tonumber(ARGV[5]), tonumber(ARGV[6])
local entries, used = {}, 0
for _, entry in ipairs(cjson.decode(redis.call('GET', KEYS[1]) or '[]')) do
  if entry[1] > now then
    entries[#entries + 1] = entry
    used = used + entry[2]
  end
end

local function record(change)
  local last = entries[#entries]
  if change < 0 then
    if not last then return end
    change = math.max(change, -last[2])
    last[2] = last[2] + change
  elseif last and math.floor(untilMs / slice) <= math.floor(last[1] / slice) then
    last[1], last[2] = math.max(last[1], untilMs), last[2] + change
  else
    entries[#entries + 1] = { untilMs, change }
  end
  used = used + change
  redis.call('SET', KEYS[1], cjson.encode(entries), 'PX', math.ceil(entries[#entries][1] - now))
end

if least > used then record(least - used) end
if amount > 0 and used + amount > limit then
  local freed, freeAt = 0, untilMs
  for _, entry in ipairs(entries) do
    freed = freed + entry[2]
    if freed >= used + amount - limit then
      freeAt = entry[1]
      break
    end
  end
  return { 0, tostring(used), freeAt - now }
end
if amount ~= 0 then record(amount) end
return { 1, tostring(used), 0 }`;

/**
 * Takes or renews each lease that is free or ours, and returns the term that now holds it. A term is
 * `<replica id>.<number>`. A replica that no longer listens on its own channel has died, so its leases need not run out.
 */
const CLAIM_LEASES = `
local replica, channelPrefix, leaseMs = ARGV[1], ARGV[2], ARGV[3]
local terms = {}
for i, key in ipairs(KEYS) do
  local term = redis.call('GET', key)
  local holder = term and string.match(term, '^[^.]*')
  if not term or holder == replica or redis.call('PUBSUB', 'NUMSUB', channelPrefix .. holder)[2] == 0 then
    term = ARGV[3 + i]
    redis.call('SET', key, term, 'PX', leaseMs)
  end
  terms[i] = term
end
return terms`;

/** A holder that was stalled past its lease must not talk over its successor. */
const PUBLISH_AS_HOLDER = `
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
redis.call('PUBLISH', ARGV[2], ARGV[3])
return 1`;

/** The empty message tells the other members that the lease is free. */
const RELEASE_LEASE = `
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return end
redis.call('DEL', KEYS[1])
redis.call('PUBLISH', ARGV[2], '')`;

export function defineScripts(redis: Redis): void {
  redis.defineCommand('announceReplica', { numberOfKeys: 1, lua: ANNOUNCE_REPLICA });
  redis.defineCommand('takeAmount', { numberOfKeys: 1, lua: TAKE_AMOUNT });
  redis.defineCommand('claimLeases', { lua: CLAIM_LEASES });
  redis.defineCommand('publishAsHolder', { numberOfKeys: 1, lua: PUBLISH_AS_HOLDER });
  redis.defineCommand('releaseLease', { numberOfKeys: 1, lua: RELEASE_LEASE });
}
