<?xml version="1.0" encoding="UTF-8"?>
<ims-3gpp version="1">
  <alternative-service>
    <type>emergency</type>
    <reason>Emergency call: please try again</reason>
    <action>emergency-registration</action>
  </alternative-service>
</ims-3gpp>
