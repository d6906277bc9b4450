/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
export type NewSwapsSubscriptionVariables = Exact<{
  chain?: string | number;
  address?: string;
}>;


export type NewSwapsSubscription = { readonly swaps: { readonly swap: { readonly id: string, readonly timestamp: string | null, readonly amountIn: string | null, readonly amountOut: string | null, readonly tokenIn: { readonly symbol: string | null } | null, readonly tokenOut: { readonly symbol: string | null } | null }, readonly warnings: ReadonlyArray<{ readonly message: string }> } };

export type PoolFactsQueryVariables = Exact<{
  chain?: string | number;
  address?: string;
}>;


export type PoolFactsQuery = { readonly pool: { readonly address: string, readonly feeRate: string | null, readonly dynamicFee: boolean | null, readonly price: string | null, readonly tvlUsd: string | null, readonly createdAt: string | null, readonly chain: { readonly name: string }, readonly protocol: { readonly slug: string, readonly name: string | null } | null, readonly token0: { readonly symbol: string | null, readonly name: string | null } | null, readonly token1: { readonly symbol: string | null, readonly name: string | null } | null, readonly stats: { readonly volumeUsd: string | null, readonly feeApr: string | null } | null } | null };

export type PositionRangesQueryVariables = Exact<{
  chain?: string | number;
  address?: string;
  after?: string | null | undefined;
}>;


export type PositionRangesQuery = { readonly account: { readonly positions: { readonly nodes: ReadonlyArray<{ readonly tokenId: string | null, readonly priceLower: string | null, readonly priceUpper: string | null, readonly inRange: boolean | null, readonly fullRange: boolean | null, readonly pool: { readonly address: string, readonly price: string | null, readonly feeRate: string | null, readonly chain: { readonly slug: string }, readonly token0: { readonly symbol: string | null } | null, readonly token1: { readonly symbol: string | null } | null } | null }>, readonly pageInfo: { readonly hasNextPage: boolean, readonly endCursor: string | null }, readonly warnings: ReadonlyArray<{ readonly message: string }> } | null } | null };

export type RecentSwapsQueryVariables = Exact<{
  chain?: string | number;
  address?: string;
}>;


export type RecentSwapsQuery = { readonly pool: { readonly swaps: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly timestamp: string | null, readonly amountIn: string | null, readonly amountOut: string | null, readonly tokenIn: { readonly symbol: string | null } | null, readonly tokenOut: { readonly symbol: string | null } | null }> } | null } | null };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}

export const NewSwapsDocument = new TypedDocumentString(`
    subscription NewSwaps($chain: ChainRef! = "ethereum", $address: String! = "0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27") {
  swaps(chain: $chain, pool: $address) {
    swap {
      id
      timestamp
      amountIn
      amountOut
      tokenIn {
        symbol
      }
      tokenOut {
        symbol
      }
    }
    warnings {
      message
    }
  }
}
    `) as unknown as TypedDocumentString<NewSwapsSubscription, NewSwapsSubscriptionVariables>;
export const PoolFactsDocument = new TypedDocumentString(`
    query PoolFacts($chain: ChainRef! = "ethereum", $address: String! = "0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27") {
  pool(chain: $chain, address: $address) {
    address
    chain {
      name
    }
    protocol {
      slug
      name
    }
    token0 {
      symbol
      name
    }
    token1 {
      symbol
      name
    }
    feeRate
    dynamicFee
    price
    tvlUsd
    stats {
      volumeUsd
      feeApr
    }
    createdAt
  }
}
    `) as unknown as TypedDocumentString<PoolFactsQuery, PoolFactsQueryVariables>;
export const PositionRangesDocument = new TypedDocumentString(`
    query PositionRanges($chain: ChainRef! = "ethereum", $address: String! = "0x1111111111111111111111111111111111111111", $after: String) {
  account(chain: $chain, address: $address) {
    positions(first: 20, after: $after) {
      nodes {
        tokenId
        priceLower
        priceUpper
        inRange
        fullRange
        pool {
          address
          chain {
            slug
          }
          price
          feeRate
          token0 {
            symbol
          }
          token1 {
            symbol
          }
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
      warnings {
        message
      }
    }
  }
}
    `) as unknown as TypedDocumentString<PositionRangesQuery, PositionRangesQueryVariables>;
export const RecentSwapsDocument = new TypedDocumentString(`
    query RecentSwaps($chain: ChainRef! = "ethereum", $address: String! = "0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27") {
  pool(chain: $chain, address: $address) {
    swaps(first: 30) {
      nodes {
        id
        timestamp
        amountIn
        amountOut
        tokenIn {
          symbol
        }
        tokenOut {
          symbol
        }
      }
    }
  }
}
    `) as unknown as TypedDocumentString<RecentSwapsQuery, RecentSwapsQueryVariables>;