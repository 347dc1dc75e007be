module Report (report) where

import Checksum (checksum)
import Control.Monad ((>=>))
import Foreign.C (CString, peekCAString)
import Text.Printf (printf)

-- | Prints a word after its checksum.
report :: String -> IO ()
report word = checksum word >>= \value -> printf "%08x %s\n" value word

foreign export ccall "report" reportFromC :: CString -> IO ()

reportFromC :: CString -> IO ()
reportFromC = peekCAString >=> report
