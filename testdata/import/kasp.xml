<?xml version="1.0" encoding="UTF-8"?>
<KASP>
  <Policy name="split">
    <Signatures>
      <Refresh>P4D</Refresh>
      <Validity><Default>P20D</Default><Denial>P20D</Denial><Keyset>P30D</Keyset></Validity>
      <Jitter>PT6H</Jitter>
      <MaxZoneTTL>P2D</MaxZoneTTL>
    </Signatures>
    <Denial><NSEC/></Denial>
    <Keys>
      <TTL>PT3600S</TTL>
      <RetireSafety>PT2H</RetireSafety>
      <PublishSafety>PT3H</PublishSafety>
      <Purge>P7D</Purge>
      <KSK>
        <Algorithm length="256">13</Algorithm>
        <Lifetime>P1Y</Lifetime>
        <Repository>SoftHSM</Repository>
      </KSK>
      <ZSK>
        <Algorithm length="256">13</Algorithm>
        <Lifetime>P90D</Lifetime>
        <Repository>SoftHSM</Repository>
      </ZSK>
    </Keys>
    <Zone>
      <PropagationDelay>PT10M</PropagationDelay>
      <SOA><TTL>PT1H</TTL><Minimum>PT1H</Minimum><Serial>datecounter</Serial></SOA>
    </Zone>
    <Parent>
      <PropagationDelay>PT20M</PropagationDelay>
      <DS><TTL>PT5H</TTL></DS>
    </Parent>
  </Policy>
</KASP>
