import { graphql } from 'react-relay';

export const PoolSwaps = graphql`
  fragment relay_pool on Pool
  @refetchable(queryName: "PoolSwapsQuery")
  @argumentDefinitions(first: { type: "Int", defaultValue: 20 }, after: { type: "String" }) {
    swaps(first: $first, after: $after) @connection(key: "relay_pool_swaps") {
      edges { node { timestamp amountIn amountOut } }
    }
  }
`;
